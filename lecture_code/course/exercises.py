"""Read a chapter's exercises from their one source, and make the versions that readers get."""

import itertools
import json
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from lecture_code.course.sources import BookError, Page, tags

_BLOCK = re.compile(r"^:::\{(hint|solution)\}\n(.*?)^:::$", flags=re.M | re.S)
_SOLUTIONS = "Each exercise's solution is folded beneath it on the book's site."
_CHECK = re.compile(r"check\(\s*\"([^\"]+)\"")
_CODE_ROLES = ("starter", "solution", "mistake")
_ONE_OF_EACH = ("starter", "check", "hint", "solution", "explanation")
_ASKS_FOR_WORDS = "**In your own words:**"
_ROOM_FOR_WORDS = "*Your answer: double-click here, and write a few sentences.*"


@dataclass(frozen=True)
class Exercise:
    """One exercise. Each of its cells has a role, under that key of its metadata."""

    heading: str
    cells: list[NotebookNode]

    def having(self, *roles: str) -> list[NotebookNode]:
        """Its cells with these roles, role by role."""
        return [cell for role in roles for cell in self.cells if cell.metadata["role"] == role]

    @property
    def name(self) -> str:
        """The name by which `check` knows it."""
        return str(_CHECK.findall(self.having("check")[0].source)[0])

    @property
    def asks_for_words(self) -> bool:
        """Whether it also has a question to answer in writing, which no check can judge."""
        return any(_ASKS_FOR_WORDS in cell.source for cell in self.having("question"))


@dataclass(frozen=True)
class ExerciseSet:
    """A chapter's exercises, after the cells that set them up."""

    page: Page
    opening: list[NotebookNode]
    exercises: list[Exercise]

    def student_cells(self) -> list[NotebookNode]:
        """Questions with gaps to fill, and hints folded away."""
        return self._version("question", "starter", "check", "words", "hint", closing=_SOLUTIONS)

    def solution_cells(self) -> list[NotebookNode]:
        """Questions with their solutions, each checked and explained."""
        return self._version("question", "solution", "check", "explanation")

    @cached_property
    def forms_cell(self) -> NotebookNode:
        """Code that works out `forms`. It runs after the solutions, to share their fits."""
        return new_code_cell(
            "from lecture_code.course.online.rules import print_rules\n"
            f"print_rules({self.page.chapter})"
        )

    @property
    def forms(self) -> dict[str, list[dict[str, Any]]]:
        """By exercise, the parts of its form on the site, once `forms_cell` has been run."""
        return dict(json.loads(self.forms_cell.outputs[-1].text))

    def _version(self, *roles: str, closing: str = "") -> list[NotebookNode]:
        cells = list(self.opening)
        for exercise in self.exercises:
            cells += [new_markdown_cell(f"## {exercise.heading}"), *exercise.having(*roles)]
        progress = new_code_cell(f"progress({self.page.chapter})")
        heading = new_markdown_cell(f"## How far have you got?\n\n{closing}".strip())
        return [*cells, heading, progress]


def read_exercises(page: Page) -> ExerciseSet:
    """Split the source at its ``##`` headings, and give each cell its role."""
    groups: list[list[NotebookNode]] = [[]]
    headings = []
    for cell in page.notebook().cells:
        if cell.cell_type == "code":
            role = next((tag for tag in tags(cell) if tag in _CODE_ROLES), "question")
            cell.metadata["role"] = "check" if _CHECK.match(cell.source) else role
            groups[-1].append(cell)
            continue
        before, *rest = re.split(r"^## (.+)$", cell.source, flags=re.M)
        groups[-1] += _prose_cells(before)
        for title, text in zip(rest[::2], rest[1::2], strict=True):
            headings.append(f"Exercise {page.chapter}.{len(groups)}: {title}")
            groups.append(_prose_cells(text))

    exercises = list(itertools.starmap(Exercise, zip(headings, groups[1:], strict=True)))
    for exercise, role in itertools.product(exercises, _ONE_OF_EACH):
        if (count := len(exercise.having(role))) != 1:
            raise BookError(f"{page.name}.md: {exercise.heading} needs one {role}, not {count}.")
    for exercise in exercises:
        if exercise.asks_for_words:
            exercise.cells.append(new_markdown_cell(_ROOM_FOR_WORDS, metadata={"role": "words"}))
    return ExerciseSet(page, groups[0], exercises)


def folded(title: str, body: str, look: str) -> str:
    """MyST for a box that the reader opens."""
    return f":::::{{admonition}} {title}\n:class: dropdown {look}\n\n{body}\n:::::"


def _prose_cells(text: str) -> list[NotebookNode]:
    parts = [("question", _BLOCK.sub("", text))]
    for kind, body in _BLOCK.findall(text):
        is_hint = kind == "hint"
        parts.append(("hint", folded("Hint", body, "hint")) if is_hint else ("explanation", body))
    return [
        new_markdown_cell(body.strip(), metadata={"role": role})
        for role, body in parts
        if body.strip()
    ]
