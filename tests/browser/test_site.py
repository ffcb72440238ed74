"""What the site does as a whole, in a real browser."""

import subprocess
import sys

from pypdf import PdfReader

from lecture_code.course.sources import contents

CHAPTER = "chapters/10-biomass-model"


def test_the_front_page_has_a_live_explorer_on_its_first_screen(visit):
    tab = visit("book/welcome", 1280, 800)
    box = tab.locator(".lc-explorer input").last.bounding_box()
    assert box["y"] + box["height"] <= 800


def test_search_finds_a_chapter(visit):
    tab = visit("search")
    tab.goto(f"{tab.url}?q=Tomlinson")
    link = tab.locator(f"#search-results a[href*='{CHAPTER}']").first
    link.click()
    tab.wait_for_url(f"**/{CHAPTER}.html*")


def test_without_scripts_the_picture_stays_and_the_controls_are_disabled(visit):
    explorer = visit(CHAPTER, java_script_enabled=False).locator("[data-explorer$=hake_by_eye]")
    assert explorer.locator(".lc-layer").nth(1).bounding_box()["width"] > 100
    assert explorer.locator("input").first.is_disabled()


def test_print_keeps_the_picture_and_drops_the_controls(visit):
    tab = visit(CHAPTER)
    tab.emulate_media(media="print")
    explorer = tab.locator("[data-explorer$=hake_by_eye]")
    assert explorer.locator(".lc-layer").nth(1).is_visible()
    assert explorer.locator(".lc-value").first.is_visible()
    assert not explorer.locator("input").first.is_visible()
    assert not explorer.locator("button").first.is_visible()


def test_hints_and_solutions_start_folded(visit):
    boxes = visit(CHAPTER).locator("#exercise-10-1-one-year-ahead .admonition")
    assert boxes.count() == 2
    for box in boxes.all():
        closed = box.bounding_box()["height"]
        box.locator(".admonition-title").click()
        assert closed < 60 < box.bounding_box()["height"]


def test_the_pdf_holds_every_page(browser, site, tmp_path):
    # In a process of its own, since this one already has Playwright running.
    script = (
        "import sys, pathlib; from lecture_code.course.pdf import write_pdf;"
        "write_pdf(*map(pathlib.Path, sys.argv[1:]))"
    )
    subprocess.run([sys.executable, "-c", script, site, tmp_path / "book.pdf"], check=True)
    book = PdfReader(tmp_path / "book.pdf")
    assert [entry.title for entry in book.outline] == [page.title for page in contents()]
    starts = {entry.title: book.get_destination_page_number(entry) for entry in book.outline}
    first = starts["10. The biomass model"]
    text = " ".join(
        " ".join(page.extract_text().split()) for page in book.pages[first : first + 25]
    )
    assert "Namibia" in book.pages[first].extract_text()
    assert "geometric mean of the yearly ratios" in text  # inside a folded solution
