"""What every chapter and its exercises must offer."""

import contextlib
import io
import re

import matplotlib.pyplot as plt
import nbformat

from lecture_code.course import checking
from lecture_code.course.exercises import read_exercises
from lecture_code.course.kernels import run_notebook
from lecture_code.course.notebooks import has_notebook
from lecture_code.course.running import explorer_name, run_page
from lecture_code.course.sources import tags

MYST = re.compile(r"\{[a-z:-]+\}`|^:::|```\{|\{exercises\}|\.md\)|\$\$ \(", flags=re.M)


def run(cells, names):
    """Run code cells as a notebook would, and return what they print."""
    plt.switch_backend("agg")
    with contextlib.redirect_stdout(io.StringIO()) as printed, plt.rc_context():
        for cell in cells:
            if cell.cell_type == "code":
                exec(cell.source, names)
    plt.close("all")
    return printed.getvalue()


def test_solutions_pass_and_mistakes_get_their_hints(chapter, monkeypatch, tmp_path):
    monkeypatch.setattr(checking, "verdicts", {})
    monkeypatch.chdir(tmp_path)
    source = read_exercises(chapter.companion("exercises"))
    assert len(source.exercises) >= 5
    assert [each.name for each in source.exercises] == list(
        checking.chapter_answers(chapter.chapter)
    )
    opening = {}
    run(source.opening, opening)
    for exercise in source.exercises:
        # Each starts afresh, so that a student who skips one can still do the next.
        names = dict(opening)
        run(exercise.having("question", "solution", "check"), names)
        assert checking.verdicts[exercise.name].status == "correct", exercise.heading

        assert exercise.having("mistake"), f"{exercise.heading} tries no wrong answer"
        for mistake in exercise.having("mistake"):
            run([*exercise.having("solution"), mistake, *exercise.having("check")], names)
            verdict = checking.verdicts[exercise.name]
            assert verdict.status == "wrong", mistake.source
            assert mistake.metadata["expect"] in verdict.message, mistake.source


def test_an_untouched_student_notebook_runs_and_lists_what_is_left(
    chapter, site, monkeypatch, tmp_path
):
    monkeypatch.setattr(checking, "verdicts", {})
    monkeypatch.chdir(tmp_path)
    notebook = nbformat.read(site / "notebooks/exercises" / f"{chapter.path.stem}.ipynb", 4)
    printed = run(notebook.cells, {})
    names = list(checking.chapter_answers(chapter.chapter))
    assert {name: each.status for name, each in checking.verdicts.items()} == dict.fromkeys(
        names, "to do"
    )
    assert f"0 of {len(names)} exercises are correct" in printed
    assert all(f"({name}): not started" in printed for name in names)


def test_the_readers_notebook_runs_with_live_sliders(book_page, site):
    """It lacks the page's hidden cells, so nothing in it may depend on them."""
    path = site / "notebooks" / f"{book_page.name}.ipynb"
    assert path.exists() == has_notebook(book_page)
    if "{code-cell}" in book_page.text:
        notebook = nbformat.read(path, 4)
        run_notebook(notebook, {}, forked=True, timeout=900)
        shown = [
            each.get("data", {}) for cell in notebook.cells for each in cell.get("outputs", [])
        ]
        live = sum("application/vnd.jupyter.widget-view+json" in data for data in shown)
        built = run_page(book_page, site.parent / "cache").cells
        assert live == len(list(filter(explorer_name, built)))


def test_a_chapter_has_its_parts(chapter, built):
    page = built(chapter.name)
    headings = [heading.get_text().rstrip("#") for heading in page.select("article h2")]
    assert headings[-3:] == ["Summary", "Exercises", "Further reading"]
    assert "What you will learn" in page.get_text()
    assert page.select(".lc-explorer")
    assert all(len(image["alt"].split()) >= 8 for image in page.select("article figure img"))
    assert chapter.companion("teaching") is not None
    downloads = [link.get_text() for link in page.select(".downloads a")]
    assert downloads[:4] == ["Notebook", "Exercises", "Solutions", "Slides"]


def test_visible_code_fits_the_column(book_page):
    pages = filter(None, [book_page, book_page.companion("exercises")])
    for cell in (cell for page in pages for cell in page.notebook().cells):
        hidden = {"hide-input", "remove-input", "remove-cell", "mistake"} & set(tags(cell))
        if cell.cell_type == "code" and not hidden:
            assert [line for line in cell.source.splitlines() if len(line) > 80] == []


def test_explorer_tables_stay_within_their_budget(book_page, built):
    page = built(book_page.name)
    assert sum(len(str(explorer).encode()) for explorer in page.select(".lc-explorer")) <= 1_500_000


def test_downloaded_notebooks_are_valid_and_free_of_myst(site):
    paths = list((site / "notebooks").rglob("*.ipynb"))
    assert paths
    for path in paths:
        notebook = nbformat.read(path, 4)
        nbformat.validate(notebook)
        for cell in notebook.cells:
            assert not cell.get("outputs"), path
            assert cell.cell_type == "code" or not MYST.search(cell.source), (path, cell.source)
