"""The reader's work: kept, counted, downloaded and cleared."""

import json

import nbformat
import pytest
from playwright.sync_api import expect

from lecture_code.course.grading import grade_folder

CHAPTER = "chapters/10-biomass-model"
FIRST, CODING = "#exercise-10-1-one-year-ahead", "#exercise-10-3-the-best-catchability"
CELL = ".cell:not(.tag_hide-input) textarea"
BEST_Q = "def best_q(index, biomass):\n    return np.exp(np.log(index / biomass).mean())"
expect.set_options(timeout=60_000)


def answer(tab, text, exercise=FIRST):
    tab.locator(f"{exercise} input").first.fill(text)
    tab.locator(exercise).get_by_role("button", name="Check").click()


def downloaded(tab, button, folder):
    with tab.expect_download() as download:
        tab.get_by_role("button", name=button).click()
    download.value.save_as(folder / download.value.suggested_filename)
    notebook = nbformat.read(folder / download.value.suggested_filename, 4)
    nbformat.validate(notebook)
    return [cell.source for cell in notebook.cells]


def test_work_survives_a_reload_and_a_second_tab_until_it_is_cleared(reader):
    one, two, progress = reader.open(CHAPTER), reader.open(CHAPTER), reader.open("book/progress")
    one.evaluate("localStorage.setItem('another site on this host', 'kept')")
    answer(one, "1910")
    two.locator(f"{CODING} textarea").first.fill(BEST_Q)
    two.locator(CELL).first.fill("mine = 1")
    expect(one.locator(CELL).first).to_have_value("mine = 1")
    expect(two.locator(".downloads")).to_contain_text("1 of ")
    expect(progress.get_by_role("status")).to_contain_text("1 of ")
    progress.get_by_role("link", name="Exercise 10.1: One year ahead: done").click()
    progress.wait_for_url(f"**/{CHAPTER}.html{FIRST}")

    one.reload()
    assert one.locator(f"{FIRST} input").input_value() == "1910"
    assert one.locator(FIRST).get_by_role("status").inner_text() == "✓ Correct."
    assert one.locator(f"{CODING} textarea").first.input_value() == BEST_Q

    one.on("dialog", lambda dialog: dialog.accept())
    with one.expect_navigation():
        one.get_by_role("button", name="Clear all my work").click()
    expect(two.locator(f"{FIRST} input")).to_have_value("")
    expect(two.locator(CELL).first).not_to_have_value("mine = 1")
    assert [key for key in one.evaluate("Object.keys(localStorage)") if "lecture" in key] == []
    assert one.evaluate("localStorage['another site on this host']") == "kept"


def test_work_in_the_first_format_is_read_and_a_later_format_is_left_alone(reader, tmp_path):
    """These records are as released. Do not change them to suit new code."""
    records = {
        "exercise/10-next-year": {
            "format": 1,
            "fields": {"": ["1910"]},
            "by": "form",
            "status": "correct",
            "message": "",
        },
        "exercise/10-catchability": {"format": 1, "code": BEST_Q, "original": "an older starter"},
        f"cell/{CHAPTER}/0123456789ab-0": {"format": 1, "code": "mine = '<b>'", "original": "gone"},
        "exercise/10-reference-points": {"format": 99, "something": "new"},
    }
    tab = reader.open("book/progress")
    for key, record in [*records.items(), ("exercise/10-creep", None)]:
        text = json.dumps(record) if record else "{damaged"
        tab.evaluate(
            "([key, text]) => localStorage.setItem(key, text)", [f"lecture-code/{key}", text]
        )

    tab = reader.open(CHAPTER)
    assert tab.locator(f"{FIRST} input").input_value() == "1910"
    assert tab.locator(f"{CODING} textarea").first.input_value() == BEST_Q
    assert tab.get_by_text("mine = '<b>'").is_visible()
    assert downloaded(tab, "with my edits", tmp_path)[-1].strip() == "mine = '<b>'"

    answer(tab, "375", "#exercise-10-2-reference-points")
    assert "newer edition" in tab.locator(".live-warning").inner_text()
    kept = tab.evaluate("localStorage['lecture-code/exercise/10-reference-points']")
    assert json.loads(kept) == records["exercise/10-reference-points"]


BLOCK = """Object.defineProperty(window, "localStorage", {
  get() { throw new DOMException("Access is denied", "SecurityError"); },
})"""
FILL = """for (let size = 2 ** 23, i = 0; size >= 1; ) {
  try { localStorage.setItem(i++, "x".repeat(size)); } catch { size /= 2; }
}"""


@pytest.mark.parametrize("trouble", ["blocked", "full"])
def test_if_work_cannot_be_saved_the_page_says_so_and_still_works(reader, trouble, tmp_path):
    if trouble == "blocked":
        reader.context.add_init_script(BLOCK)
    tab = reader.open(CHAPTER)
    if trouble == "full":
        tab.evaluate(FILL)
    answer(tab, "1910")
    assert f"storage is {trouble}" in tab.get_by_role("alert").inner_text()
    assert tab.locator(FIRST).get_by_role("status").inner_text() == "✓ Correct."
    assert any("next_biomass = 1910" in cell for cell in downloaded(tab, "my work as", tmp_path))
    # The theme's own scripts complain of blocked storage.
    reader.problems[:] = [each for each in reader.problems if "Access is denied" not in each]


def test_the_downloaded_work_is_marked_as_the_page_marked_it(visit, tmp_path):
    tab = visit(CHAPTER)
    answer(tab, "1910,0")
    answer(tab, '"); import os #', "#exercise-10-2-reference-points")
    tab.locator(f"{CODING} textarea").first.fill(BEST_Q)
    tab.get_by_role("radio", name="should have refitted").check()
    tab.get_by_label("In your own words").first.fill("Catch less.")
    assert "Catch less." in downloaded(tab, "my work as", tmp_path)
    marks = grade_folder(tmp_path, 300).iloc[0]
    expected = {"10.1": "correct", "10.2": "wrong", "10.3": "correct", "10.4": "to do"}
    assert marks[[*expected, "10.6"]].to_dict() == {**expected, "10.6": "correct"}

    tab.locator(CELL).first.fill("mine = 1")
    assert "mine = 1" in downloaded(tab, "with my edits", tmp_path)


def test_every_chapters_work_can_be_downloaded(visit, chapter, site, tmp_path):
    tab = visit(chapter.name, maths=False)
    blank = nbformat.read(site / "notebooks/exercises" / f"{chapter.path.stem}.ipynb", 4)
    assert downloaded(tab, "my work as", tmp_path) == [cell.source for cell in blank.cells]
    for exercise in tab.evaluate("live.loadData('chapters')"):
        if exercise["page"] == chapter.name:
            for each in exercise["exercises"]:
                section = tab.locator(f"#{each['anchor']}")
                assert section.get_by_role("button", name="Check").count() == 1, each
                assert section.locator("[role=status]").count() == 1, each
