"""Run a folder of returned notebooks, and tabulate which exercises pass."""

import json
import math
import re
import tempfile
import time
from pathlib import Path

import nbformat
import pandas as pd
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat.v4 import new_code_cell, new_notebook

from lecture_code.course.checking import chapter_answers
from lecture_code.course.kernels import run_notebook
from lecture_code.course.running import side_by_side
from lecture_code.course.sources import BookError

# The verdicts are saved after every cell, so that they survive a hang or a crash further down.
_RECORDER = """
def _record(_result):
    import json, pathlib
    from lecture_code.course.checking import verdicts
    statuses = {{name: verdict.status for name, verdict in verdicts.items()}}
    draft = pathlib.Path({record!r} + ".new")
    draft.write_text(json.dumps(statuses))
    draft.replace({record!r})
get_ipython().events.register("post_run_cell", _record)
"""
_CHAPTER = re.compile(r"""\b(?:check\(\s*["'](\d+)-|progress\((\d+)\))""")


def grade_folder(folder: Path, seconds: float) -> pd.DataFrame:
    """A row for each notebook under the folder, and a column for each exercise."""
    paths = sorted(
        path for path in folder.rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts
    )
    if not paths:
        raise BookError(f"There is no .ipynb file under {folder}.")
    rows = side_by_side(lambda path: _grade(path, seconds), paths)
    names = pd.Index([path.relative_to(folder).as_posix() for path in paths], name="notebook")
    table = pd.DataFrame(rows, index=names).fillna("")
    return table[[*table.columns.drop("note"), "note"]]


def save_csv(table: pd.DataFrame, path: Path) -> None:
    """Write the table to a new file, in which no student's text can act as a formula."""
    cells = table.reset_index().map(lambda text: re.sub(r"^(?=[=+\-@\t\r])", "'", text))
    cells.to_csv(path, index=False, mode="x", encoding="utf-8-sig")


def _grade(path: Path, seconds: float) -> dict[str, str]:
    try:
        cells = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4).cells
        sources = [str(cell.source) for cell in cells if cell.cell_type == "code"]
    except Exception as error:  # nbformat has many ways to refuse a damaged file
        return {"correct": "", "note": f"not a readable notebook ({type(error).__name__})"}
    statuses, note = _run(sources, seconds)

    marks = {}
    for chapter in sorted({int(a or b) for a, b in _CHAPTER.findall("\n".join(sources))}):
        try:
            names = list(chapter_answers(chapter))
        except ValueError:
            continue
        for number, name in enumerate(names, start=1):
            marks[f"{chapter}.{number}"] = statuses.get(name, "not run")
    if not marks:
        return {"correct": "", "note": note or "no exercises found"}
    score = f"{list(marks.values()).count('correct')} of {len(marks)}"
    return {"correct": score, **marks, "note": note}


def _run(sources: list[str], seconds: float) -> tuple[dict[str, str], str]:
    deadline = None

    def seconds_left(_cell: object) -> int:
        nonlocal deadline  # the clock starts with the first cell, not with the kernel
        deadline = deadline or time.monotonic() + seconds
        if time.monotonic() > deadline:
            raise CellTimeoutError("No time is left.")
        return math.ceil(deadline - time.monotonic())

    with tempfile.TemporaryDirectory() as scratch:
        record = Path(scratch) / "verdicts.json"
        record.write_text("{}")
        program = [_RECORDER.format(record=str(record)), *sources]
        notebook = new_notebook(cells=[new_code_cell(source) for source in program])
        try:
            run_notebook(notebook, {}, allow_errors=True, timeout_func=seconds_left)
            outputs = [output for cell in notebook.cells for output in cell.outputs]
            errors = [output.ename for output in outputs if output.output_type == "error"]
            note = f"errors: {', '.join(dict.fromkeys(errors))}" if errors else ""
        except CellTimeoutError:
            note = f"stopped after {seconds:g} s"
        except DeadKernelError:
            note = "the kernel died"
        return json.loads(record.read_text()), note
