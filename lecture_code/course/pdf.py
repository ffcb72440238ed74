"""Print the built site as one PDF."""

import io
from pathlib import Path

from playwright.sync_api import sync_playwright
from pypdf import PdfWriter

from lecture_code.course.chromium import launch
from lecture_code.course.sources import ROOT, contents

_PREPARE = """async () => {
  await window.MathJax?.startup?.promise;
  document.querySelectorAll(".admonition").forEach((box) => box.classList.remove("toggle-hidden"));
  // A link to another page would point at a file on the computer that made the PDF.
  document.querySelectorAll("a[href]:not([href^=http]):not([href^='#'])")
    .forEach((link) => link.removeAttribute("href"));
  await document.fonts.ready;
}"""
_FOOTER = (
    '<div style="width:100%;text-align:center;font:8pt sans-serif;color:#555">'
    '<span class="title"></span> &middot; <span class="pageNumber"></span></div>'
)


def write_pdf(site: Path, target: Path, root: Path = ROOT) -> None:
    """Print every page in reading order, with a bookmark for each and the solutions unfolded."""
    book = PdfWriter()
    with sync_playwright() as playwright, launch(playwright) as browser:
        tab = browser.new_page(color_scheme="light")
        for page in contents(root):
            tab.goto((site.resolve() / f"{page.name}.html").as_uri())
            tab.evaluate(_PREPARE)
            printed = tab.pdf(
                format="A4",
                margin={"top": "16mm", "bottom": "18mm", "left": "16mm", "right": "16mm"},
                scale=0.85,
                print_background=True,
                display_header_footer=True,
                header_template="<span></span>",
                footer_template=_FOOTER,
            )
            book.append(io.BytesIO(printed), outline_item=page.title)
    book.add_metadata({"/Title": contents(root)[0].title})
    book.write(target)
