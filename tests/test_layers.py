"""Imports run one way, so that each layer can be read without the ones above it."""

import ast

import pytest

from lecture_code.course.sources import PACKAGE

BASE = {"data", "models", "likelihoods", "inference"}
DRAWING = {"explore", "course", "matplotlib", "ipywidgets"}
FORBIDDEN = {layer: BASE - {layer} | {"analyses"} | DRAWING for layer in BASE}
FORBIDDEN |= {"analyses": DRAWING, "explore": {"course"}}


@pytest.mark.parametrize("layer", sorted(FORBIDDEN))
def test_a_layer_imports_nothing_beside_or_above_it(layer):
    for path in (PACKAGE / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for alias in node.names:
                    name = (prefix + alias.name).removeprefix("lecture_code.")
                    assert name.split(".")[0] not in FORBIDDEN[layer], (path, name)
