"""The forms that check an answer at once, with no Python."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pytest

from lecture_code.course import checking
from lecture_code.course.answers import Choice, Value
from lecture_code.course.exercises import read_exercises
from lecture_code.course.online.rules import MOST_FIELDS

CHAPTER = "chapters/10-biomass-model"
ANSWER = """([starter, parts]) => {
  const section = document.querySelector(`.live-code-${starter}`).closest("section");
  const form = section.querySelector("form");
  parts.forEach((texts, i) => {
    const inputs = [...form.children[i].querySelectorAll("input")];
    if (inputs[0].type === "radio") return inputs.find((each) => each.value === texts[0]).click();
    inputs.forEach((input, j) => {
      input.value = texts[j];
      input.dispatchEvent(new Event("input", { bubbles: true }));
    });
  });
  form.querySelector("button").click();
  return form.parentElement.querySelector("[role=status]").textContent;
}"""


def run(cells, names):
    for cell in cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
    plt.close("all")


def typed(part, value):
    """What a reader would enter for this value, or None if the form has no room for it."""
    if "options" in part:
        option = {"True": "yes", "False": "no"}.get(str(value), str(value))
        return [option] if option in part["options"] else None
    if isinstance(value, dict):
        value = [value[name] for name in part["labels"] or value]
    try:
        numbers = np.squeeze(np.asarray(value, dtype=float))
    except (TypeError, ValueError):
        return None
    fits = list(numbers.shape) == part["shape"] and np.isfinite(numbers).all()
    return [repr(number) for number in numbers.ravel().tolist()] if fits else None


def can_be_typed(answer):
    parts = getattr(answer, "parts", {"": answer}).values()
    if not all(isinstance(part, Choice | Value) for part in parts):
        return False
    sizes = [np.size(part.right()) if isinstance(part, Value) else 1 for part in parts]
    return sum(sizes) <= MOST_FIELDS


@pytest.mark.filterwarnings("ignore")  # the trial mistakes earn all sorts
def test_the_page_says_what_python_says(visit, chapter, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(checking, "verdicts", {})
    plt.switch_backend("agg")
    tab = visit(chapter.name, maths=False)
    source, opening = read_exercises(chapter.companion("exercises")), {}
    run(source.opening, opening)
    answers = checking.chapter_answers(chapter.chapter)
    for exercise, form in zip(source.exercises, tab.evaluate("live.plan.exercises"), strict=True):
        if not form["parts"]:
            assert not can_be_typed(answers[exercise.name]), f"{exercise.name} has no form"
            continue
        solved = dict(opening)
        run(exercise.having("question", "solution"), solved)
        for mistake in [[], *([each] for each in exercise.having("mistake"))]:
            names = dict(solved)
            run(mistake, names)
            capsys.readouterr()
            run(exercise.having("check"), names)
            said = capsys.readouterr().out.strip()
            parts = [typed(part, names[part["variable"]]) for part in form["parts"]]
            if mistake and None in parts:
                continue
            assert tab.evaluate(ANSWER, [form["starter"], parts]) == said, exercise.name
            with_commas = [[text.replace(".", ",") for text in texts] for texts in parts]
            shown = tab.evaluate(ANSWER, [form["starter"], with_commas])
            assert re.sub(r" \(\S+ was read as \S+\)", "", shown) == said, exercise.name


def test_numbers_are_read_as_people_write_them(visit):
    exercise = visit(CHAPTER).locator("#exercise-10-1-one-year-ahead")
    status = exercise.get_by_role("status")

    def verdict(text):
        exercise.get_by_label("next_biomass").fill(text)
        exercise.get_by_label("next_biomass").press("Enter")
        return status.inner_text()

    for text in ("1910", " 1910,0", "1 910", "1.910,0", "1,910.0", "1,91e3", "+1910.", "１９１０"):
        assert verdict(text) == "✓ Correct.", text
    assert verdict("1,910") == "✓ Correct. (1,910 was read as 1910.)"
    assert "1000 times too small" in verdict("1.910")
    assert "sign" in verdict("−1910")
    assert verdict(" ").startswith("○ To do.")
    for text in ("1910 t", "19,1,0", "0x776", "Infinity", "1e999", "<b>1910</b>"):
        assert f"“{text}” is not a plain number" in verdict(text)


def test_a_choice_is_made_among_the_questions_own_statements(visit):
    exercise = visit(CHAPTER).locator("#exercise-10-6-find-the-flaw")
    assert exercise.get_by_role("radio").count() == 4
    assert exercise.get_by_text("should have refitted").filter(visible=True).count() == 1
    exercise.get_by_role("radio", name="should have refitted").check()
    exercise.get_by_role("button", name="Check").click()
    assert exercise.get_by_role("status").inner_text().startswith("✓ Correct.")


def test_print_and_a_browser_with_no_scripts_get_the_plain_page(visit):
    def text(tab):
        tab.emulate_media(media="print")
        return tab.locator("#exercise-10-1-one-year-ahead pre:visible").all_inner_texts()

    plain, scripted = visit(CHAPTER, java_script_enabled=False), visit(CHAPTER)
    assert plain.locator("article :is(textarea, form, .live)").count() == 0
    assert plain.get_by_text("exercise notebook").first.is_visible()
    assert 'check("10-next-year", next_biomass)' in text(plain)[0]
    assert text(scripted)[0] == text(plain)[0]
    assert scripted.locator(".live:visible").count() == 0


def test_each_prediction_has_its_answer_in_a_fold(built, chapter):
    page = built(chapter.name)
    prompts = [each for each in page.select(".admonition-title") if "Predict" in each.get_text()]
    assert len(page.select(".admonition.dropdown.answer")) >= len(prompts) > 0


def test_the_answer_to_a_prediction_stays_folded_until_it_is_asked_for(visit):
    answer = visit(CHAPTER).locator(".admonition.answer").first
    closed = answer.bounding_box()["height"]
    answer.locator(".admonition-title").click()
    assert closed < 60 < answer.bounding_box()["height"]
