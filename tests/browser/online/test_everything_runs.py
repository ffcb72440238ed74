"""Every page's code, and every solution, under Pyodide. One worker serves them all."""

import json

import pytest

ASK = """([method, named, code]) => new Promise((resolve) => {
  const panel = live.python.panel("");
  const outputs = [];
  const show = ({ kind, text }) => outputs.push({ kind, text });
  let result;
  panel
    .run(async (ask) => void (result = await ask(method, named, { code, show })))
    .then(() => resolve({ result, outputs, trouble: panel.element.lastChild.textContent }));
})"""


@pytest.fixture(scope="module")
def ask(new_reader):
    with new_reader() as reader:
        tab = reader.open("book/progress")

        def request(method, **named):
            reply = tab.evaluate(ASK, [method, named, named.get("code", "")])
            assert reply["trouble"] == ""
            return reply["result"], reply["outputs"]

        yield request


def test_the_code_runs_and_the_solutions_pass(ask, built, book_page):
    page = built(book_page.name)
    if page.find(id="live-plan") is None:
        assert not page.select(".cell_input")
        return
    plan = json.loads(page.find(id="live-plan").string)
    cells = plan["cells"]
    unsolved = {each[role] for each in plan["exercises"] for role in ("starter", "check")}

    for number, cell in enumerate(cells):
        if number in unsolved:
            continue
        finished, outputs = ask("run", cell=number, after=cell["after"], code=cell["code"])
        text = "".join(output["text"] or "" for output in outputs)
        print(f"--- {book_page.name} {number}\n{text}")
        assert finished != cell["mayFail"], f"{cell['code']}\n{text}"
        if shown := page.select_one(f".tag_live-code-{number}"):
            pictures = [output for output in outputs if output["kind"] == "picture"]
            assert len(pictures) == len(shown.select(".cell_output img")), cell["code"]
            assert "Warning: " not in text or shown.select(".stderr"), f"{cell['code']}\n{text}"

    for exercise in plan["exercises"]:
        check = exercise["check"]
        assert cells[check + 1]["notebook"] == "solutions"
        assert ask("run", cell=check, after=check + 1, code=cells[check]["code"])[0]
        verdict, _ = ask("verdict", exercise=exercise["name"])
        assert verdict["status"] == "correct", (exercise["name"], verdict)
