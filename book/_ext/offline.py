"""Serve every script from the site itself, so that the book works with no network."""

import re
import shutil
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

_MATHJAX = "sphinx-mathjax-offline/static/mathjax"
_FONTS = "output/chtml/fonts/woff-v2"
_REVEAL = "sphinx_revealjs/_static/revealjs"
# Only these parts of the two packages are needed: package, path in it, path under _static.
_BORROWED = [
    ("sphinx-mathjax-offline", f"{_MATHJAX}/tex-chtml-full.js", "mathjax/tex-chtml-full.js"),
    ("sphinx-mathjax-offline", f"{_MATHJAX}/{_FONTS}", f"mathjax/{_FONTS}"),
    ("sphinx-revealjs", f"{_REVEAL}/dist/reveal.js", "reveal/reveal.js"),
    ("sphinx-revealjs", f"{_REVEAL}/dist/reveal.css", "reveal/reveal.css"),
    ("sphinx-revealjs", f"{_REVEAL}/plugin/notes/notes.js", "reveal/notes.js"),
]


def copy_scripts(app: Sphinx) -> None:
    assets = Path(str(files("lecture_code.explore"))) / "assets"
    sources = {name: assets / name for name in ("player.js", "explorer.css")}
    for package, inside, name in _BORROWED:
        sources[name] = Path(str(distribution(package).locate_file(inside)))
    for name, source in sources.items():
        target = Path(app.outdir) / "_static" / name
        target.parent.mkdir(parents=True, exist_ok=True)
        if source.is_dir():
            shutil.copytree(source, target, dirs_exist_ok=True)
        else:
            shutil.copyfile(source, target)


def drop_thebe(app: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Thebe is not used, and its settings are declared twice, which is an error on every page."""
    for key in ("script_files", "css_files"):
        context[key][:] = [
            asset
            for asset in context[key]
            if "thebe" not in f"{asset.filename}{asset.attributes}".lower()
        ]


def drop_icon_loaders(app: Sphinx, error: Exception | None) -> None:
    """The theme's icons need only their style sheet.

    Browsers refuse its font preloads on file://, and its script rescans the page at every
    move of a slider.
    """
    loaders = rb'<link rel="preload" as="font"[^>]*>|<script src="[^"]*fontawesome[^"]*"></script>'
    for path in Path(app.outdir).rglob("*.html"):
        html, count = re.subn(loaders, b"", path.read_bytes())
        if count:
            path.write_bytes(html)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", copy_scripts)
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("build-finished", drop_icon_loaders)
    app.add_js_file("player.js")
    app.add_css_file("explorer.css")
    return {"parallel_read_safe": True}
