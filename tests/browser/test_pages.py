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
    arrows: all(".lc-arrows").map((path) => path.getAttribute("d")),
    readouts: all(".lc-readouts dd").map((readout) => readout.textContent),
    values: all(".lc-value").map((value) => value.textContent),
  };
}"""
SET_STOPS = """(root, stops) => root.querySelectorAll(".lc-slider").forEach((row, i) => {
  const input = row.querySelector("input");
  if (!input) return row.querySelectorAll(".lc-choices button")[stops[i]].click();
  input.value = stops[i];
  input.dispatchEvent(new Event("input", { bubbles: true }));
})"""
UNRENDERED_MATHS = """() => [
  ...[...document.querySelectorAll("mjx-merror, mjx-mtext[style*='red']")],
  ...[...document.querySelectorAll(".math")].filter((m) => !m.querySelector("mjx-container")),
].map((element) => element.parentElement.closest(".math, p, section").textContent)"""
CUT_OFF_TABLES = """() => [...document.querySelectorAll(".cell_output table")]
  .filter((table) => table.offsetWidth > table.closest(".cell_output").clientWidth + 1)
  .map((table) => table.rows[0].textContent)"""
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
SMALL_PRINT_ON_EMPTY_SLIDES = """() => Reveal.getSlides().flatMap((slide) => {
  const last = slide.querySelector(".notes").previousElementSibling;
  const sizes = [...slide.querySelectorAll(":is(p, li, td):not(.notes *)")]
    .map((text) => parseFloat(getComputedStyle(text).fontSize));
  const isEmpty = last.offsetTop + last.offsetHeight < 360;
  return isEmpty && Math.min(...sizes) < 32 ? [slide.firstChild.textContent] : [];
})"""


@functools.cache
def explorer_named(name):
    return pkgutil.resolve_name(f"lecture_code.explore.gallery.{name}")()


def assert_shows(root, explorer, values):
    shown, expected = root.evaluate(ON_SCREEN), explorer.frame(values)
    assert shown["values"] == expected["values"]
    assert shown["readouts"] == expected["readouts"], values
    assert shown["paths"] == expected["paths"], values
    assert shown["arrows"] == expected["arrows"], values
    return shown


def assert_alive(root):
    """Each slider changes the figure, and all that is shown is what Python computes."""
    explorer = explorer_named(root.get_attribute("data-explorer"))
    sliders = explorer.sliders
    at_start = assert_shows(root, explorer, explorer.start)
    for row, slider in zip(root.query_selector_all(".lc-slider"), sliders, strict=True):
        controls = row.query_selector_all("button" if slider.is_choice else "input")
        pictures = []
        for key, position in (("Home", 0), ("End", -1)):
            if slider.is_choice:
                controls[position].click()
            else:
                controls[0].press(key)
            values = {**explorer.start, slider.name: slider.values[position]}
            pictures.append(assert_shows(root, explorer, values)["paths"])
        assert any(paths != at_start["paths"] for paths in pictures), f"{slider.name} is dead"
        root.evaluate(SET_STOPS, [each.position(each.start) for each in sliders])

    chance = random.Random(0)
    for _ in range(4):
        stops = [chance.randrange(len(slider.values)) for slider in sliders]
        root.evaluate(SET_STOPS, stops)
        values = {s.name: s.values[stop] for s, stop in zip(sliders, stops, strict=True)}
        assert_shows(root, explorer, values)

    presets = root.query_selector_all(".lc-buttons button")
    for button, values in zip(presets, explorer.buttons.values(), strict=True):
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
    assert tab.evaluate(CUT_OFF_TABLES) == []
    if "$$" in book_page.text:
        assert tab.locator("div.math mjx-container").count() > 0
    for root in tab.query_selector_all(".lc-explorer"):
        assert_alive(root)
    assert serious_findings(tab) == []


def test_on_a_phone_in_the_dark(visit, book_page):
    tab = visit(book_page.name, 375, 667, color_scheme="dark", has_touch=True, is_mobile=True)
    tab.wait_for_selector("body[data-ready]")
    assert tab.evaluate("document.documentElement.dataset.theme") == "dark"
    assert tab.evaluate("document.documentElement.scrollWidth") <= 375
    assert serious_findings(tab) == []

    room = 667 - tab.locator(".bd-header-article").bounding_box()["height"]
    for root in tab.locator(".lc-explorer").all():
        box, last = root.bounding_box(), root.locator(".lc-slider").last.bounding_box()
        assert last["y"] + last["height"] - box["y"] <= room, root.get_attribute("data-explorer")
        assert 0 <= box["x"] < box["x"] + box["width"] <= 375
        if (control := root.locator("input").first).count():
            control.fill("0")
            before = root.evaluate(ON_SCREEN)
            control.tap(position={"x": control.bounding_box()["width"] - 4, "y": 10})
        else:
            before = root.evaluate(ON_SCREEN)
            root.locator(".lc-choices [aria-pressed=false]").first.tap()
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
    tab.wait_for_selector("body[data-ready]")
    assert tab.evaluate(OVERFLOWING_SLIDES) == []
    assert tab.evaluate(SMALL_PRINT_ON_EMPTY_SLIDES) == []
    assert tab.evaluate(UNRENDERED_MATHS) == []
    assert RAW_MARKUP.findall(tab.evaluate(PROSE, ".slides")) == []
    explorers = 0
    for number, slide in enumerate(tab.query_selector_all(".slides > section")):
        assert len(slide.query_selector(".notes").text_content().split()) >= 10, (
            f"slide {number + 1}"
        )
        for root in slide.query_selector_all(".lc-explorer"):
            tab.evaluate(f"Reveal.slide({number})")
            assert_alive(root)
            assert tab.evaluate("Reveal.getIndices().h") == number
            explorers += 1
    assert explorers > 0
