"""What holds for the book as a whole."""

import functools
import re
import zipfile
from urllib.parse import unquote, urlsplit

import lecture_code
from lecture_code.course.sources import ROOT, Page, contents

CHAPTERS = [page for page in contents() if page.name.startswith("chapters/")]


def test_no_internal_link_is_broken(site, built):
    def parsed(path):
        return built(path.relative_to(site).with_suffix("").as_posix())

    @functools.cache
    def anchors(path):
        return {element["id"] for element in parsed(path).find_all(id=True)}

    broken = []
    for path in (path for path in site.rglob("*.html") if "_static" not in path.parts):
        for element in parsed(path).select("a[href], link[href], img[src], script[src]"):
            address = urlsplit(element.get("href") or element.get("src", ""))
            if address.scheme:
                continue
            target = (path.parent / unquote(address.path)).resolve() if address.path else path
            inside = target.is_relative_to(site) and target.exists()
            if not inside or (address.fragment and address.fragment not in anchors(target)):
                broken.append((path.name, address.geturl()))
    assert broken == []


def test_every_source_page_is_in_the_contents():
    folders = ("book", "chapters", "teaching")
    written = {
        f"{folder}/{path.stem}" for folder in folders for path in (ROOT / folder).glob("*.md")
    }
    assert written == {page.name for page in contents()}


def test_the_book_has_its_exercises_and_explorers(built):
    pages = [built(page.name) for page in CHAPTERS]
    assert len(pages) == 18
    assert sum(len(page.select("section[id^=exercise-]")) for page in pages) >= 80
    assert (
        len({each["data-explorer"] for page in pages for each in page.select(".lc-explorer")}) >= 35
    )


def test_every_example_box_is_worked_and_indexed():
    index = Page("book/boxes").text
    boxes = [
        (int(number), page)
        for page in CHAPTERS
        for number in re.findall(r"^#+ Example Box 3\.(\d+)", page.text, flags=re.M)
    ]
    assert sorted(number for number, _ in boxes) == list(range(1, 16))
    for number, page in boxes:
        assert f"{page.name}.md#example-box-3{number}-" in index


def test_the_handouts_hold_every_notebook(site):
    stems = [page.path.stem for page in CHAPTERS]
    students = zipfile.ZipFile(site / "student-notebooks.zip").namelist()
    assert {f"{kind}/{stem}.ipynb" for kind in ("chapters", "exercises") for stem in stems} <= set(
        students
    )
    assert not any("solution" in name or "teaching" in name for name in students)
    solutions = zipfile.ZipFile(site / "solutions.zip").namelist()
    assert solutions == [f"solutions/{stem}.ipynb" for stem in stems]


def test_no_link_leads_out_of_the_students_handout(site):
    handout = zipfile.ZipFile(site / "student-notebooks.zip")
    texts = (handout.read(name).decode() for name in handout.namelist())
    linked = {
        name for text in texts for name in re.findall(r'(?:\]\(|href=\\")\.\./([\w/.-]+)', text)
    }
    assert len(linked) > len(CHAPTERS) and linked <= set(handout.namelist())


def test_the_api_reference_covers_all_that_readers_import(built):
    entries = [each["id"] for each in built("book/api").select("dt[id]")]
    documented = {entry.rpartition(".")[2] for entry in entries}
    documented |= {entry.split(".")[1] for entry in entries if ".priors." in entry}  # a module
    pages = [*contents(), *(page.companion("exercises") for page in CHAPTERS)]
    imports = re.compile(r"^from lecture_code\.(?!explore\.)\S+ import (\([^)]*\)|.*)", flags=re.M)
    used = {
        name
        for page in pages
        for names in imports.findall(page.text)
        for name in re.findall(r"\w+", names)
    }
    assert {*lecture_code.__all__, *used} - documented == set()
