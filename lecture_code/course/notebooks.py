"""Turn the book's MyST into notebooks that read well in any Jupyter, with no extension."""

import posixpath
import re
from collections.abc import Sequence

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_notebook

from lecture_code.course.references import Target, resolve, with_tags
from lecture_code.course.repository import address, install_code
from lecture_code.course.sources import KERNEL, Page, new_cell, tags

EXERCISES_MARKER = "{exercises}"
_FENCE = re.compile(r"^:{3,}(?:\{([\w-]+)\} *(.*)((?:\n:\w+:.*)*))?$", flags=re.M)
_LINK = re.compile(r"\[([^\[\]]+)\]\((?!https?:)([^)#\s]*)(#[^)\s]*)?\)")


def has_notebook(page: Page) -> bool:
    """Pages that Sphinx or a script fills in, such as the API reference, exist only on the site."""
    filled_in = r'```\{(eval-rst|bibliography)| id="live-'
    return page.path.exists() and not re.search(filled_in, page.text)


def is_for_students(name: str) -> bool:
    """Whether a page's notebook belongs in a student's folder, and so can be linked to."""
    return not name.startswith(("teaching/", "book/instructor-guide"))


def notebook_json(page: Page, cells: Sequence[NotebookNode]) -> str:
    """The .ipynb file for these cells of a page, with no outputs."""
    plain = []
    if any(cell.cell_type == "code" for cell in cells):
        install = install_code(address(page.root))
        plain.append(new_cell("code", install, jupyter={"source_hidden": True}))
    for cell in cells:
        prose = cell.source
        if cell.cell_type == "code":
            plain.append(new_cell("code", cell.source, **_code_metadata(cell)))
            prose = cell.metadata.get("caption", "")
        # Short cells are easier to step through, and JupyterLab folds a section by its cell.
        for part in re.split(r"\n(?=#{2,3} )", _plain_markdown(prose, page)):
            if part.strip():
                plain.append(new_cell("markdown", part.strip()))
    for number, cell in enumerate(plain):
        cell.id = f"cell-{number}"
    return str(nbformat.writes(new_notebook(cells=plain, metadata={"kernelspec": KERNEL}))) + "\n"


def _code_metadata(cell: NotebookNode) -> dict[str, object]:
    metadata: dict[str, object] = {}
    if {"hide-input", "remove-input"} & set(tags(cell)):
        metadata["jupyter"] = {"source_hidden": True}
    if "raises-exception" in tags(cell):  # lets "Run All" carry on past it
        metadata["tags"] = ["raises-exception"]
    return metadata


def _plain_markdown(text: str, page: Page) -> str:
    closings: list[str] = []

    def box(fence: re.Match[str]) -> str:
        if fence[1] is None:
            return f"\n{closings.pop()}"
        title = fence[2] or fence[1].capitalize()
        if "dropdown" in fence[3]:
            closings.append("</details>")
            return f"<details>\n<summary><b>{title}</b></summary>\n"
        closings.append("</div>")
        look = "warning" if "warning" in fence[1] + fence[3] else "info"
        return f'<div class="alert alert-{look}">\n\n**{title}**\n'

    def reference(words: str, target: Target) -> str:
        return words if target.page == page else f"[{words}](../{target.page.name}.md)"

    def link(match: re.Match[str]) -> str:
        name = posixpath.normpath(posixpath.join(posixpath.dirname(page.name), match[2]))
        target = Page(name.removesuffix(".md"), page.root)
        if name.endswith(".md") and has_notebook(target) and is_for_students(name):
            return f"[{match[1]}](../{target.name}.ipynb)"
        return match[1] if match[3] or "." in match[2] else match[0]

    text = text.replace(
        EXERCISES_MARKER, f"They have [a notebook of their own](../exercises/{page.path.name})."
    )
    text = resolve(with_tags(text, page), page, reference)
    return _LINK.sub(link, _FENCE.sub(box, text))
