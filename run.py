#!/usr/bin/env python3
"""Set up the project's own Python environment, then run a command in it.

python3 run.py book       build the site in _build/html
python3 run.py lab        open JupyterLab on your notebooks in my-work
python3 run.py test       run every test (further arguments go to pytest)
python3 run.py pdf        print the whole book to a PDF in _build
python3 run.py grade DIR  run the notebooks in DIR, and tabulate the exercises that pass
python3 run.py wheels     download all that set-up needs into wheels, for use offline
python3 run.py setup      set up, and do nothing else
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
PINNED = ROOT / "requirements.txt"
WHEELS = ROOT / "wheels"

PIP = [PYTHON, "-m", "pip", "--disable-pip-version-check"]
COURSE = [PYTHON, "-m", "lecture_code.course"]
COMMANDS: "dict[str, list[str | Path]]" = {
    "book": [*COURSE, "book", ROOT],
    "lab": [*COURSE, "lab", ROOT / "my-work", "--cache", ROOT / "_build" / "cache"],
    "test": [PYTHON, "-m", "pytest"],
    "pdf": [*COURSE, "pdf", ROOT],
    "grade": [*COURSE, "grade"],
    "wheels": [*PIP, "wheel", "--requirement", PINNED, "--wheel-dir", WHEELS],
    "setup": [],
}


def set_up() -> None:
    """Make .venv and install the pinned packages, unless that is already done."""
    stamp = ENVIRONMENT / "installed.txt"
    # The environment holds this folder's path, so moving the folder calls for a new install.
    recipe = PINNED.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)
    wanted = hashlib.sha256(recipe).hexdigest()
    if Path(PYTHON).exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Setting up .venv. The first time, this takes a few minutes.", flush=True)
    offline: list[str | Path] = (
        ["--no-index", "--find-links", WHEELS] if any(WHEELS.glob("*.whl")) else []
    )
    install: list[str | Path] = [*PIP, "install", "--quiet", *offline]
    no_download = (
        "Check the network." if not offline else "Are the wheels for this kind of computer?"
    )
    steps: list[tuple[list[str | Path], str]] = [
        ([sys.executable, "-m", "venv", ENVIRONMENT], "On Debian or Ubuntu, install python3-venv."),
        ([*install, "--requirement", PINNED], no_download),
        (
            [*install, "--no-deps", "--no-build-isolation", "--editable", ROOT],
            "Try deleting .venv.",
        ),
    ]
    for command, advice in steps:
        if subprocess.call(command) != 0:
            sys.exit(f"Set-up failed, for the reason printed above. {advice}")
    stamp.write_text(wanted)


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is run by whatever Python is at hand)
        sys.exit(f"Python 3.11 or newer is needed, and this is {sys.version.split()[0]}.")
    name, *options = sys.argv[1:] or ["--help"]
    if name not in COMMANDS:
        print(__doc__)
        return 0 if name in ("-h", "--help") else 2
    set_up()
    if not COMMANDS[name]:
        return 0
    # Ctrl+C reaches the command too, which decides for itself when to stop.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call([*COMMANDS[name], *options], cwd=ROOT if name == "test" else None)


if __name__ == "__main__":
    sys.exit(main())
