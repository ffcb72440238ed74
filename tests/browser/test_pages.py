"""Every page of the built site, in a real browser."""

import functools
import json
import pkgutil
import random
import re

import pytest
from axe_playwright_python.sync_playwright import Axe

# Preloading would fetch the style sheets, which file:// does not allow.
AXE_OPTIONS = {"preload": False, "resultTypes": ["violations"]}
ON_SCREEN = """root => {
  const all = (selector) => [...root.querySelectorAll(selector)];
  return {
    paths: all(".lc-layer").map((path) => path.getAttribute("d")),
    readouts: all(".lc-readouts dd").map((readout) => readout.textContent),
    values: all(".lc-value").map((value) => value.textContent),
  };
}"""
UNRENDERED_MATHS = """() => [
  ...[...document.querySelectorAll("mjx-merror, mjx-mtext[style*='red']")],
  ...[...document.querySelectorAll(".math")].filter((m) => !m.querySelector("mjx-container")),
].map((element) => element.parentElement.closest(".math, p, section").textContent)"""
PROSE = """selector => {
  const copy = document.querySelector(selector).cloneNode(true);
  copy.querySelectorAll("pre, code, .sig, script, mjx-container, .cell_output .output")
    .forEach((element) => element.remove());
  return copy.textContent;
}"""
RAW_MARKUP = re.compile(r".{0,30}(?:\$|\\[a-z(\[]|\{\w+\}|:::|\*\*|`|\]\().{0,30}")
OVERFLOWING_SLIDES = """() => Reveal.getSlides().flatMap((slide, number) => {
  Reveal.slide(number);
  const fits = slide.scrollHeight <= slide.clientHeight && slide.scrollWidth <= slide.clientWidth;
  return fits ? [] : [[slide.firstChild.textContent, slide.scrollWidth, slide.scrollHeight]];
})"""


@functools.cache
def explorer_named(name):
    return pkgutil.resolve_name(f"lecture_code.explore.gallery.{name}")()


def assert_shows(root, explorer, values):
    shown, expected = root.evaluate(ON_SCREEN), explorer.frame(values)
    assert shown["values"] == expected["values"]
    assert shown["readouts"] == expected["readouts"], values
    assert shown["paths"] == expected["paths"], values
    return shown


def assert_alive(root):
    """Each slider changes the figure, and all that is shown is what Python computes."""
    explorer = explorer_named(root.get_attribute("data-explorer"))
    at_start = assert_shows(root, explorer, explorer.start)
    controls = root.locator("input[type=range]").all()
    for slider, control in zip(explorer.sliders, controls, strict=True):
        pictures = []
        for key, value in (("Home", slider.values[0]), ("End", slider.values[-1])):
            control.press(key)
            shown = assert_shows(root, explorer, {**explorer.start, slider.name: value})
            pictures.append(shown["paths"])
        assert any(paths != at_start["paths"] for paths in pictures), f"{slider.name} is dead"
        control.fill(str(slider.position(slider.start)))

    chance = random.Random(0)
    for _ in range(4):
        values = {}
        for slider, control in zip(explorer.sliders, controls, strict=True):
            position = chance.randrange(len(slider.values))
            control.fill(str(position))
            values[slider.name] = slider.values[position]
        assert_shows(root, explorer, values)

    for button, values in zip(root.locator("button").all(), explorer.buttons.values(), strict=True):
        button.click()
        assert_shows(root, explorer, values)


def serious_findings(tab):
    violations = tab.evaluate(f"{Axe().axe_script}; axe.run('article', {json.dumps(AXE_OPTIONS)})")[
        "violations"
    ]
    return [
        f"{violation['id']}: {node['html'][:150]} {node['failureSummary']}"
        for violation in violations
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"][:3]
    ]


def test_on_a_desktop(visit, book_page):
    tab = visit(book_page.name)
    assert tab.evaluate(UNRENDERED_MATHS) == []
    assert RAW_MARKUP.findall(tab.evaluate(PROSE, "article")) == []
    if "$$" in book_page.text:
        assert tab.locator("div.math mjx-container").count() > 0
    for root in tab.locator(".lc-explorer").all():
        assert_alive(root)
    assert serious_findings(tab) == []


def test_on_a_phone_in_the_dark(visit, book_page):
    tab = visit(book_page.name, 375, 667, color_scheme="dark", has_touch=True, is_mobile=True)
    tab.wait_for_selector("body[data-ready]")
    assert tab.evaluate("document.documentElement.dataset.theme") == "dark"
    assert tab.evaluate("document.documentElement.scrollWidth") <= 375
    assert serious_findings(tab) == []

    for root in tab.locator(".lc-explorer").all():
        box = root.bounding_box()
        assert 0 <= box["x"] < box["x"] + box["width"] <= 375
        control = root.locator("input").first
        control.fill("0")
        before = root.evaluate(ON_SCREEN)
        control.tap(position={"x": control.bounding_box()["width"] - 4, "y": 10})
        assert root.evaluate(ON_SCREEN) != before

    menu_is_open = "document.querySelector('.bd-sidebar-primary').getBoundingClientRect().left >= 0"
    assert not tab.evaluate(menu_is_open)
    tab.locator(".bd-header-article .primary-toggle").tap()
    tab.wait_for_function(menu_is_open)


def test_slides(visit, chapter):
    deck = chapter.companion("slides")
    if deck is None:
        pytest.fail(f"{chapter.name} has no slides")
    tab = visit(deck.name, 1280, 720)
    tab.wait_for_function("Reveal.isReady()")
    assert tab.evaluate(OVERFLOWING_SLIDES) == []
    assert tab.evaluate(UNRENDERED_MATHS) == []
    assert RAW_MARKUP.findall(tab.evaluate(PROSE, ".slides")) == []
    explorers = 0
    for number, slide in enumerate(tab.locator(".slides > section").all()):
        assert len(slide.locator(".notes").text_content().split()) >= 10, f"slide {number + 1}"
        for root in slide.locator(".lc-explorer").all():
            tab.evaluate(f"Reveal.slide({number})")
            assert_alive(root)
            assert tab.evaluate("Reveal.getIndices().h") == number
            explorers += 1
    assert explorers > 0
