import os
import re

import pytest
from playwright.sync_api import sync_playwright

from lecture_code.course.chromium import launch
from lecture_code.course.sources import BookError


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright)
        except BookError as error:
            if os.environ.get("CI"):
                raise
            pytest.skip(f"BROWSER TESTS NOT RUN. {error}")
        with chromium:
            yield chromium


@pytest.fixture
def visit(browser, site):
    """Open a page from file://. The test fails on any console error or outside request."""
    problems, contexts = [], []

    def refuse(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    def open_page(name, width=1280, height=800, maths=True, **options):
        # Smooth scrolling would cost half a second for each click.
        screen = {"viewport": {"width": width, "height": height}, "reduced_motion": "reduce"}
        context = browser.new_context(**screen, **options)
        contexts.append(context)
        context.set_default_timeout(120_000)
        context.route(re.compile("^(?!file:|data:|blob:)"), refuse)
        if not maths:  # Typesetting is nearly half of the time that a chapter takes to open.
            context.route(re.compile("/mathjax/"), lambda route: route.fulfill(body=""))
        tab = context.new_page()
        tab.on("pageerror", lambda error: problems.append(f"script error: {error}"))
        tab.on("console", lambda line: line.type == "error" and problems.append(line.text))
        tab.goto((site / f"{name}.html").as_uri())
        if options.get("java_script_enabled", True):
            tab.wait_for_function("!document.querySelector('.lc-explorer:not([data-ready])')")
            tab.evaluate("async () => { await window.MathJax?.startup?.promise; }")
            assert maths or tab.locator("mjx-container").count() == 0
        return tab

    yield open_page
    for context in contexts:
        context.close()
    assert not problems
