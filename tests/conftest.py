"""The built site, which the book and browser tests share, and the --quick option."""

import functools
import gc
import os
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from filelock import FileLock

from lecture_code.course.site import build_site
from lecture_code.course.sources import ROOT, BookError, Page, contents

# Set this to a folder made by `lecture-code book DIR --only ...` to test just that preview.
PREVIEW = os.environ.get("LECTURE_CODE_PREVIEW")

# Tests run side by side, so each keeps to one core.
for library in ("OMP", "OPENBLAS", "MKL"):
    os.environ.setdefault(f"{library}_NUM_THREADS", "1")
gc.set_threshold(100_000)  # at its usual pace, it would keep walking through parsed pages


def pytest_addoption(parser):
    parser.addoption(
        "--quick", action="store_true", help="leave out whole chapters, browsers and installs"
    )


def is_slow(item):
    needs = {"site", "browser", "chapter"} & set(getattr(item, "fixturenames", ()))
    in_a_browser = item.path.is_relative_to(Path(__file__).parent / "browser")
    return bool(needs or in_a_browser or item.get_closest_marker("slow"))


def pytest_collection_modifyitems(config, items):
    slow = [item for item in items if is_slow(item)]
    quick = [item for item in items if not is_slow(item)]
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=slow)
        slow = []
    # One worker then starts by building the site, while the others have tests to get on with.
    items[:] = slow + quick


def pages_under_test():
    if not PREVIEW:
        return contents()
    return [Page(page.name) for page in contents(Path(PREVIEW) / "_build")]


def pytest_generate_tests(metafunc):
    """A test that takes `book_page` runs on every page, and `chapter` on every chapter."""
    for argument, prefix in (("book_page", ""), ("chapter", "chapters/")):
        if argument in metafunc.fixturenames:
            pages = [page for page in pages_under_test() if page.name.startswith(prefix)]
            metafunc.parametrize(argument, pages, ids=[page.name for page in pages])


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    if PREVIEW:
        return Path(PREVIEW).resolve() / "_build" / "html"
    if "PYTEST_XDIST_WORKER" not in os.environ:
        return build_site(ROOT).parent
    # The first worker to get here builds it, and leaves any complaint for the others.
    outcome = tmp_path_factory.getbasetemp().parent / "site.txt"
    with FileLock(outcome.with_suffix(".lock")):
        if not outcome.exists():
            try:
                build_site(ROOT)
                outcome.write_text("")
            except BookError as error:
                outcome.write_text(str(error), encoding="utf-8")
    if complaint := outcome.read_text(encoding="utf-8"):
        pytest.fail(complaint, pytrace=False)
    return ROOT / "_build" / "html"


@pytest.fixture(scope="session")
def built(site):
    """A page of the site by its name, parsed once for all the tests. None may change it."""

    @functools.cache
    def parsed(name):
        return BeautifulSoup((site / f"{name}.html").read_text("utf-8"), "html.parser")

    return parsed
