"""Lay out an executed page, with its exercises and downloads, as the notebook that Sphinx reads."""

import re
from html import escape

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook

from lecture_code.course.exercises import ExerciseSet, folded
from lecture_code.course.notebooks import EXERCISES_MARKER
from lecture_code.course.running import Run, explorer_name
from lecture_code.course.sources import KERNEL, tags


def page_json(run: Run, exercises: ExerciseSet | None, downloads: dict[str, str]) -> str:
    """The page as an .ipynb file. `downloads` holds addresses by their labels."""
    cells = [nbformat.from_dict(cell) for cell in run.cells]
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
        if cell.cell_type == "code":
            _frame_figure(cell)
            continue
        if exercises is not None and EXERCISES_MARKER in cell.source:
            cell.source = cell.source.replace(EXERCISES_MARKER, _exercises_myst(exercises))
        cell.source = _staged_links(cell.source)
    if downloads:
        links = " ".join(f'<a href="{escape(url)}">{label}</a>' for label, url in downloads.items())
        links = links.replace('.ipynb">', '.ipynb" download>')
        bar = f'\n\n<p class="downloads">{links}</p>\n'
        title = re.sub(r"^# .+", lambda line: line[0] + bar, cells[0].source, count=1, flags=re.M)
        cells[0] = new_markdown_cell(title, id="cell-0")
    metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    return str(nbformat.writes(new_notebook(cells=cells, metadata=metadata)))


def output_html(cell: NotebookNode) -> str:
    """What a cell showed, for the places where myst-nb does not draw it: solutions and slides."""
    parts = []
    for output in cell.outputs:
        data = output.get("data", {})
        if "image/png" in data:
            width = output.metadata["image/png"]["width"]
            alt = escape(cell.metadata.get("alt", "The plot that this code draws"))
            source = f"data:image/png;base64,{data['image/png'].strip()}"
            parts.append(f'<img src="{source}" width="{width}" alt="{alt}">')
        else:
            text = data.get("text/plain", output.get("text", ""))
            parts.append(data.get("text/html") or f"<pre>{escape(text)}</pre>")
    return f'<div class="shown">{"".join(parts)}</div>' if parts else ""


def _staged_links(myst: str) -> str:
    """Point links to pages at the notebooks that those pages are staged as."""
    return re.sub(r"(\]\([\w./-]+)\.md(?=[#)])", r"\1.ipynb", myst)


def _frame_figure(cell: NotebookNode) -> None:
    if explorer_name(cell):
        cell.metadata["tags"] = [*{*tags(cell), "remove-input"}]
    if "caption" in cell.metadata:
        cell.metadata["mystnb"] = {
            "figure": {"caption": _staged_links(cell.metadata["caption"])},
            "image": {"alt": cell.metadata.get("alt", "").strip()},
        }


def _myst(cells: list[NotebookNode]) -> str:
    blocks = []
    for cell in cells:
        if cell.cell_type != "code":
            blocks.append(cell.source)
            continue
        blocks.append(f"```python\n{cell.source}\n```")
        if cell.metadata["role"] != "check" and cell.outputs:
            blocks.append(f"```{{raw}} html\n{output_html(cell)}\n```")
    return "\n\n".join(blocks)


def _exercises_myst(exercises: ExerciseSet) -> str:
    stem = exercises.page.path.stem
    setup = [cell for cell in exercises.opening if cell.cell_type == "code"]
    blocks = [
        f'Work in the <a href="../notebooks/exercises/{stem}.ipynb" download>exercise notebook</a>'
        ", where `check` says whether each answer is right and, if not, what may have gone wrong.",
        folded("The code that the exercises start from", _myst(setup), "note"),
    ]
    for exercise in exercises.exercises:
        starter, check = exercise.having("starter", "check")
        blocks += [
            f"### {exercise.heading}",
            _myst(exercise.having("question")),
            f"```python\n{starter.source}\n\n{check.source}\n```",
            _myst(exercise.having("hint")),
            folded("Solution", _myst(exercise.having("solution", "explanation")), "seealso"),
        ]
    return "\n\n".join(blocks)
