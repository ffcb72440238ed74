"""Execute the pages, and make all that the site is built from: pages, notebooks and slides."""

import io
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat.v4 import new_markdown_cell

from lecture_code.course.notebooks import has_notebook, is_for_students, notebook_json
from lecture_code.course.pages import page_json
from lecture_code.course.references import figures, with_links
from lecture_code.course.repository import launch_links
from lecture_code.course.running import Run, run_page, run_solutions, side_by_side
from lecture_code.course.slides import slides_html
from lecture_code.course.sources import BookError, Page


@dataclass(frozen=True)
class Staged:
    """By name, the notebook that Sphinx reads for each page. By path, the site's other files."""

    pages: dict[str, str]
    files: dict[str, bytes]


def stage(pages: Sequence[Page], cache: Path) -> Staged:
    """All that comes from these pages, and the handouts that gather their notebooks."""
    # Teaching notes quote their chapter's values, and so are staged along with it.
    own = [page for page in pages if not page.name.startswith("teaching/")]

    def attempt(page: Page) -> Staged | BookError:
        try:
            return _stage_page(page, cache)
        except BookError as error:
            return error

    # The later chapters take longest, and starting with them leaves no core idle at the end.
    outcomes = side_by_side(attempt, reversed(own))
    parts = [outcome for outcome in outcomes if isinstance(outcome, Staged)]
    if errors := [str(outcome) for outcome in outcomes if isinstance(outcome, BookError)]:
        raise BookError("\n\n".join(reversed(errors)))
    files = {path: content for part in parts for path, content in part.files.items()}
    files["student-notebooks.zip"] = _zip(files, "book", "chapters", "exercises")
    files["solutions.zip"] = _zip(files, "solutions")
    return Staged({name: text for part in parts for name, text in part.pages.items()}, files)


def _stage_page(page: Page, cache: Path) -> Staged:
    run = run_page(page, cache)
    if not has_notebook(page):
        return Staged({page.name: _linked(page, page_json(run, None, {}))}, {})
    stem = page.path.stem
    notebooks = {"Notebook": (page.name, notebook_json(page, run.cells))}
    exercises = None
    if source := page.companion("exercises"):
        exercises = run_solutions(source, cache)
        notebooks["Exercises"] = (source.name, notebook_json(source, exercises.student_cells()))
        solutions = notebook_json(source, exercises.solution_cells())
        notebooks["Solutions"] = (f"solutions/{stem}", solutions)
    files = {f"notebooks/{name}.ipynb": text for name, text in notebooks.values()}
    downloads = {label: f"../notebooks/{name}.ipynb" for label, (name, _) in notebooks.items()}

    if "slides" in run.companions:
        files[f"slides/{stem}.html"] = slides_html(run)
        downloads["Slides"] = f"../slides/{stem}.html"
    pages = {page.name: _linked(page, page_json(run, exercises, downloads | launch_links(page)))}
    if notes := page.companion("teaching"):
        cells = [new_markdown_cell(run.companions["teaching"])]
        files[f"notebooks/{notes.name}.ipynb"] = notebook_json(notes, cells)
        links = {"Notebook": f"../notebooks/{notes.name}.ipynb"}
        pages[notes.name] = _linked(notes, page_json(Run(notes, cells, {}), None, links))
    return Staged(pages, {path: text.encode() for path, text in files.items()})


def _linked(page: Page, text: str) -> str:
    """A laid-out page, with its references as links and an anchor on each figure."""
    notebook = nbformat.reads(text, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = with_links(cell.source, page)
    for cell, target in figures(page, notebook.cells):
        figure = cell.metadata["mystnb"]["figure"]
        figure.update(name=target.anchor, caption=with_links(figure["caption"], page))
    return str(nbformat.writes(notebook))


def _zip(files: dict[str, bytes], *folders: str) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path, content in sorted(files.items()):
            name = path.removeprefix("notebooks/")
            if name != path and name.partition("/")[0] in folders and is_for_students(name):
                archive.writestr(name, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
