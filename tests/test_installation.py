"""The package as others get it: from a wheel or a git URL, far from the checkout."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from lecture_code.course.sources import ROOT, contents


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def built_wheel(folder):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """A repository of the working tree as it stands, whether or not that is committed."""
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    run(*git, "init", folder)
    run(*git, "-C", folder, "--work-tree", ROOT, "add", "--all")
    run(*git, "-C", folder, "commit", "--no-gpg-sign", "--message", "Snapshot")
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("source", [built_wheel, git_url])
def test_book_and_lab_work_once_installed(source, site, tmp_path):
    # The new environment borrows this one's libraries, so that the test needs no network.
    venv.create(tmp_path / "env")
    paths = sysconfig.get_paths("venv", vars={"base": str(tmp_path / "env")})
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    python, command = (Path(paths["scripts"], name) for name in ("python", "lecture-code"))
    options = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed"]
    run(python, "-m", "pip", "install", *options, source(tmp_path / "from"), cwd=tmp_path)
    script = "from lecture_code.course.sources import ROOT; print(ROOT)"
    assert run(python, "-c", script, cwd=tmp_path).startswith(paths["purelib"])

    # Chapter 10 must run in the new environment. The rest come from the cache, to save minutes.
    cache = shutil.copytree(site.parent / "cache", tmp_path / "out/_build/cache")
    (cache / "chapters/10-biomass-model.json").unlink()
    assert "Running chapters/10-biomass-model" in run(command, "book", "out", cwd=tmp_path)
    assert all((tmp_path / f"out/_build/html/{page.name}.html").exists() for page in contents())

    run(command, "lab", "work", "--no-open", "--cache", cache, cwd=tmp_path)
    for folder in ("chapters", "exercises"):
        written = {path.stem for path in (tmp_path / "work" / folder).glob("*.ipynb")}
        assert written == {path.stem for path in (ROOT / folder).glob("*.md")}


def test_the_bare_package_needs_no_jupyter():
    script = """
import sys
class NotInstalled:
    def find_spec(self, name, *_):
        if name.startswith(("IPython", "ipy", "anywidget", "nb", "jupy", "sphinx")):
            raise ModuleNotFoundError(name, name=name)
sys.meta_path.insert(0, NotInstalled())
import lecture_code as lc
fit = lc.fit_production(lc.load_dataset("namibian_hake"))
assert "matplotlib" not in sys.modules
fit.plot()
from lecture_code.course.command import main
assert main(["lab", "nowhere"]) == 1
"""
    environment = {**os.environ, "MPLBACKEND": "agg"}
    result = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert result.returncode == 0, result.stderr
    assert b"[course]" in result.stderr


def test_every_dependency_is_pinned_within_its_range():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = re.findall(r"^([\w.-]+)==([^\s;]+)", (ROOT / "requirements.txt").read_text(), flags=re.M)
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for wanted in map(Requirement, group):
            versions = [pin for name, pin in pins if name == canonicalize_name(wanted.name)]
            assert versions and all(pin in wanted.specifier for pin in versions), wanted
