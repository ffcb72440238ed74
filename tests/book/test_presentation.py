"""Numbers, figures and tables as the reader meets them."""

import re

from lecture_code.course.references import equations

CODE_NAME_OR_LONG_NUMBER = re.compile(r"\b[A-Za-z]+_\w+|\b[1-9]\d{3,}\.\d\d+|\d\.\d{7,}")


def test_equations_and_figures_are_numbered_by_chapter_and_figures_are_sharp(chapter, built):
    page = built(chapter.name)
    shown = [each.text.rstrip("#") for each in page.select("article .eqno")]
    assert shown == [f"({chapter.chapter}.{n + 1})" for n in range(len(equations(chapter)))]
    captions = [each.strong.text for each in page.select("article figcaption")]
    assert captions == [f"Figure {chapter.chapter}.{n + 1}." for n in range(len(captions))]
    assert all(image["src"].endswith(".svg") for image in page.select("article figure img"))


def test_tables_on_slides_are_worded(chapter, built):
    cells = built(f"slides/{chapter.path.stem}").select("th, td")
    texts = [cell.text for cell in cells if not cell.select("code, .math")]
    assert [text for text in texts if CODE_NAME_OR_LONG_NUMBER.search(text)] == []
