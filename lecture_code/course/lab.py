"""Put the notebooks in a student's working folder, and open JupyterLab there."""

from collections.abc import Sequence
from pathlib import Path

from jupyterlab.labapp import LabApp

from lecture_code.course.exercises import read_exercises
from lecture_code.course.notebooks import has_notebook, is_for_students, notebook_json
from lecture_code.course.running import run_page, side_by_side
from lecture_code.course.sources import ROOT, Page, contents


def write_notebooks(folder: Path, cache: Path, root: Path = ROOT) -> list[Path]:
    """Write the notebooks that the folder lacks, and return them. No file is ever replaced."""
    pages = [page for page in contents(root) if has_notebook(page) and is_for_students(page.name)]
    pages += [exercises for page in pages if (exercises := page.companion("exercises"))]

    def target(page: Page) -> Path:
        return folder / f"{page.name}.ipynb"

    def write(page: Page) -> Path:
        if page.name.startswith("exercises/"):
            cells = read_exercises(page).student_cells()
        else:
            cells = run_page(page, cache).cells  # for the numbers in its prose
        text = notebook_json(page, cells)
        target(page).parent.mkdir(parents=True, exist_ok=True)
        with target(page).open("x", encoding="utf-8") as file:
            file.write(text)
        return target(page)

    return side_by_side(write, [page for page in pages if not target(page).exists()])


def open_lab(folder: Path, options: Sequence[str]) -> None:
    """Run JupyterLab until it is closed."""
    settings = [
        f"--ServerApp.root_dir={folder.resolve()}",
        # Both of these would go to the internet, which a workshop room may not have.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    LabApp.launch_instance([*settings, *options])
