"""The ``lecture-code`` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from lecture_code.course import report_command

PDF_NAME = "fitting-models-to-fisheries-data.pdf"


def _book(arguments: argparse.Namespace) -> None:
    from lecture_code.course.online.runtime import RUNTIME_VARIABLE
    from lecture_code.course.site import build_site

    if arguments.runtime:
        os.environ[RUNTIME_VARIABLE] = arguments.runtime
    print(f"Open {build_site(arguments.folder, arguments.only).as_uri()}")


def _pdf(arguments: argparse.Namespace) -> None:
    from lecture_code.course.pdf import write_pdf
    from lecture_code.course.site import build_site

    site = build_site(arguments.folder).parent
    write_pdf(site, site.parent / PDF_NAME)
    print(f"Wrote {site.parent / PDF_NAME}")


def _lab(arguments: argparse.Namespace) -> None:
    from lecture_code.course.lab import open_lab, write_notebooks

    print("Preparing the notebooks. The first time, this takes a few minutes.", flush=True)
    written = write_notebooks(arguments.folder, arguments.cache or arguments.folder / ".cache")
    added = "1 notebook" if len(written) == 1 else f"{len(written)} notebooks"
    print(f"Added {added} to {arguments.folder}, and changed none.", flush=True)
    if not arguments.no_open:
        open_lab(arguments.folder, arguments.jupyter_options)


def _grade(arguments: argparse.Namespace) -> None:
    from lecture_code.course.grading import grade

    grade(arguments.folder, arguments.timeout, arguments.csv)


def _seconds(text: str) -> float:
    if not 0 < float(text) < float("inf"):
        raise argparse.ArgumentTypeError("the time limit must be a positive number of seconds")
    return float(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("lecture-code", description="Fitting Models to Fisheries Data")
    commands = parser.add_subparsers(dest="command", required=True)
    descriptions = {
        _book: "Build the site, with its slides and notebooks, in DIR/_build/html.",
        _pdf: f"Build the site and print it to DIR/_build/{PDF_NAME}.",
        _lab: "Add any missing notebooks to DIR and open JupyterLab there. No file is replaced. "
        "Other options, such as --port, go to JupyterLab.",
        _grade: "Tabulate which exercises pass in the notebooks under DIR. THIS RUNS THEIR CODE "
        "with your rights, so use it only on notebooks that you trust, or in a throwaway account.",
    }
    book, _, lab, grade = subparsers = [
        commands.add_parser(action.__name__.strip("_"), help=text, description=text)
        for action, text in descriptions.items()
    ]
    for subparser, action in zip(subparsers, descriptions, strict=True):
        subparser.add_argument("folder", metavar="DIR", type=Path)
        subparser.set_defaults(action=action)
    book.add_argument("--only", nargs="+", default=(), metavar="PAGE", help="preview these pages")
    book.add_argument(
        "--runtime",
        metavar="cdn|FOLDER",
        help="copy the Python that runs in the page into the site, for a room with no internet",
    )
    lab.add_argument("--no-open", action="store_true", help="write the notebooks, and stop")
    lab.add_argument("--cache", type=Path, help="where executed pages are kept (DIR/.cache)")
    grade.add_argument("--timeout", type=_seconds, default=300, help="seconds a notebook (300)")
    grade.add_argument("--csv", type=Path, metavar="FILE", help="also save the table to a new file")
    text = report_command.DESCRIPTION
    report_command.add_arguments(commands.add_parser("report", help=text, description=text))
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name may not suit the console
    parser = _parser()
    arguments, others = parser.parse_known_args(argv)
    arguments.jupyter_options = others
    if others and arguments.command != "lab":
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    if arguments.command == "report":  # the one command that needs no course tools
        return report_command.run(arguments)
    try:
        from lecture_code.course.sources import BookError

        try:
            arguments.action(arguments)
            return 0
        except (BookError, OSError) as error:
            print(f"lecture-code: {error}", file=sys.stderr)
    except ModuleNotFoundError as error:
        print(
            f"lecture-code: this command needs {error.name}. Install the package again with its "
            'course tools, for example: pip install ".[course]"',
            file=sys.stderr,
        )
    return 1
