"""Build the site: execute the pages, stage them, and hand them to Jupyter Book."""

import io
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import urlparse

import yaml
from nbformat.v4 import new_markdown_cell

from lecture_code.course.notebooks import has_notebook, notebook_json
from lecture_code.course.pages import page_json
from lecture_code.course.running import Run, run_page, run_solutions, side_by_side
from lecture_code.course.slides import slides_html
from lecture_code.course.sources import ROOT, BookError, Page, contents, read_yaml

# What goes under this folder of the staged sources is copied to the site as it is.
_EXTRA = "_extra"
_SHARED_FILES = ("book/_static/*.*", "book/_ext/*.py", "book/references.bib")


def build_site(folder: Path, only: Sequence[str] = (), root: Path = ROOT) -> Path:
    """Build into ``folder/_build/html``, and return the page to open.

    `only` names the pages of a quick preview, whose links to other pages are not checked.
    """
    build = folder.resolve() / "_build"
    config, toc = read_yaml(root / "_config.yml"), read_yaml(root / "_toc.yml")
    if only:
        pages = [Page(Path(name).as_posix().removesuffix(".md"), root) for name in only]
        if missing := [page.name for page in pages if not page.path.exists()]:
            raise BookError(f"The book has no page {', '.join(missing)}.")
        if any(not page.name.startswith(("book/", "chapters/")) for page in pages):
            raise BookError("Name the chapter: its exercises, slides and notes are built with it.")
        rest = [{"file": page.name} for page in pages[1:]]
        rest += [{"file": notes.name} for page in pages if (notes := page.companion("teaching"))]
        toc = {"format": "jb-book", "root": pages[0].name, **({"chapters": rest} if rest else {})}
        config["sphinx"]["config"]["suppress_warnings"] = ["myst.xref_missing"]
    else:
        # Teaching notes quote their chapter's values, and so are staged along with it.
        pages = [page for page in contents(root) if not page.name.startswith("teaching/")]

    files = {"_config.yml": yaml.safe_dump(config), "_toc.yml": yaml.safe_dump(toc)}
    for staged in side_by_side(lambda page: _stage(page, build / "cache", config), pages):
        files.update(staged)
    contents_by_name = {name: text.encode() for name, text in files.items()}
    for pattern in _SHARED_FILES:
        for path in root.glob(pattern):
            contents_by_name[path.relative_to(root).as_posix()] = path.read_bytes()
    contents_by_name[f"{_EXTRA}/student-notebooks.zip"] = _zip(
        files, "book", "chapters", "exercises"
    )
    contents_by_name[f"{_EXTRA}/solutions.zip"] = _zip(files, "solutions")
    if _mirror(contents_by_name, build / "source"):
        # Sphinx never deletes, so a withdrawn page or solution would stay on the site.
        for made in ("html", ".doctrees"):
            shutil.rmtree(build / made, ignore_errors=True)
    _run_jupyter_book(build)
    return build / "html" / "index.html"


def _stage(page: Page, cache: Path, config: dict[str, dict[str, str]]) -> dict[str, str]:
    """The text of every file that comes from one page, by its path in the staged sources."""
    run = run_page(page, cache)
    if not has_notebook(page):
        return {f"{page.name}.ipynb": page_json(run, None, {})}
    stem = page.path.stem
    notebooks = {"Notebook": (page.name, notebook_json(page, run.cells))}
    exercises = None
    if source := page.companion("exercises"):
        exercises = run_solutions(source, cache)
        notebooks["Exercises"] = (source.name, notebook_json(source, exercises.student_cells()))
        solutions = notebook_json(source, exercises.solution_cells())
        notebooks["Solutions"] = (f"solutions/{stem}", solutions)
    files = {f"{_EXTRA}/notebooks/{name}.ipynb": text for name, text in notebooks.values()}
    downloads = {label: f"../notebooks/{name}.ipynb" for label, (name, _) in notebooks.items()}

    if "slides" in run.companions:
        files[f"{_EXTRA}/slides/{stem}.html"] = slides_html(run)
        downloads["Slides"] = f"../slides/{stem}.html"
    if notes := page.companion("teaching"):
        cells = [new_markdown_cell(run.companions["teaching"])]
        files[f"{_EXTRA}/notebooks/{notes.name}.ipynb"] = notebook_json(notes, cells)
        links = {"Notebook": f"../notebooks/{notes.name}.ipynb"}
        files[f"{notes.name}.ipynb"] = page_json(Run(notes, cells, {}), None, links)
    if repository := urlparse(config["repository"]["url"]).path.strip("/"):
        downloads["Run on Binder"] = (
            f"https://mybinder.org/v2/gh/{repository}/HEAD?labpath=my-work/{page.name}%2Eipynb"
        )
    return {**files, f"{page.name}.ipynb": page_json(run, exercises, downloads)}


def _zip(files: dict[str, str], *folders: str) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path, text in sorted(files.items()):
            name = path.removeprefix(f"{_EXTRA}/notebooks/")
            if name != path and name.partition("/")[0] in folders:
                archive.writestr(name, text, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _mirror(files: dict[str, bytes], folder: Path) -> bool:
    """Make the folder hold just these files, and say whether any had to be removed.

    Unchanged files keep their dates, so that Sphinx can skip them.
    """
    present = [path for path in folder.rglob("*") if path.is_file()]
    gone = [path for path in present if path.relative_to(folder).as_posix() not in files]
    for path in gone:
        path.unlink()
    for name, content in files.items():
        path = folder / name
        if not path.exists() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    return any(path.suffix != ".pyc" for path in gone)


def _run_jupyter_book(build: Path) -> None:
    print("Building the pages", flush=True)
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build"]
    options = ["--path-output", str(build.parent), "--warningiserror", "--keep-going", "-q"]
    result = subprocess.run(
        [*command, str(build / "source"), *options],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if result.returncode != 0:
        # Sphinx would otherwise remember the faulty page as done, and pass it next time.
        shutil.rmtree(build / ".doctrees", ignore_errors=True)
        report = result.stderr.partition("Traceback (most recent")[0] or result.stderr
        raise BookError(f"Jupyter Book reported:\n{report.strip()}")
