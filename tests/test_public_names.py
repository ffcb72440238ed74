"""Readers keep their notebooks, so a name in public_names.txt may never be removed."""

import pkgutil
from pathlib import Path

from lecture_code.course.checking import chapter_answers

NAMES = (Path(__file__).parent / "public_names.txt").read_text().split()


def test_every_public_function_and_class_can_be_imported():
    public = [name for name in NAMES if name.startswith("lecture_code")]
    assert public and all(
        callable(item) or isinstance(item, str) for item in map(pkgutil.resolve_name, public)
    )


def test_every_exercise_is_listed_and_still_has_its_check():
    listed = {name for name in NAMES if name[0].isdigit()}
    assert listed == {name for chapter in range(1, 17) for name in chapter_answers(chapter)}
