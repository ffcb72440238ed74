#!/usr/bin/env python3
"""Set up the project's own Python environment, then run a command in it.

python3 run.py book       build the site in _build/html
python3 run.py lab        open JupyterLab on your notebooks in my-work
python3 run.py test       run every test, or with --quick those that need no site or browser
python3 run.py pdf        print the whole book to a PDF in _build
python3 run.py grade DIR  run the notebooks in DIR, and tabulate the exercises that pass
python3 run.py report CSV fit and check a file of data, and write a report
python3 run.py wheels     download all that set-up needs into wheels, for use offline
python3 run.py setup      set up, and do nothing else
"""

import hashlib
import io
import os
import re
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent
# Windows allows a path 259 characters. These are the most that we add to this folder's path.
LONGEST_PATH, DEEPEST_INSTALLED, DEEPEST_BUILT = 259, 175, 110


def environment_for(root: Path, windows: bool) -> Path:
    """The folder for the packages: .venv, unless their paths would be too long there."""
    if windows and len(str(root)) + DEEPEST_INSTALLED > LONGEST_PATH:
        shallow = Path(os.environ.get("LOCALAPPDATA") or Path.home())
        return shallow / "lecture-code" / hashlib.sha256(bytes(root)).hexdigest()[:8]
    return root / ".venv"


ENVIRONMENT = environment_for(ROOT, os.name == "nt")
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
PINNED = ROOT / "requirements.txt"
WHEELS = ROOT / "wheels"

PIP = [PYTHON, "-m", "pip", "--disable-pip-version-check"]
COURSE = [PYTHON, "-m", "lecture_code.course"]
COMMANDS: "dict[str, list[str | Path]]" = {
    "book": [*COURSE, "book", ROOT],
    "lab": [*COURSE, "lab", ROOT / "my-work", "--cache", ROOT / "_build" / "cache"],
    "test": [PYTHON, "-m", "pytest", "-n", "logical", "--maxprocesses=8", "--dist=worksteal"],
    "pdf": [*COURSE, "pdf", ROOT],
    "grade": [*COURSE, "grade"],
    "report": [*COURSE, "report"],
    "wheels": [*PIP, "wheel", "--requirement", PINNED, "--wheel-dir", WHEELS],
    "setup": [],
}
# What pip says, and what to do about it. The first match counts.
ADVICE = {
    "No space left|not enough space": "The disk is full. Set-up needs about 2 GB.",
    "Long Path|WinError 206|name too long": "Move this folder to a shorter path.",
    "Permission denied|Access is denied|WinError 32": (
        "A file is locked. Close JupyterLab, or move this folder to one that you can write to."
    ),
    "CERTIFICATE_VERIFY_FAILED": "The package index's certificate is not trusted. Behind a "
    "company's proxy, set PIP_CERT to the path of its certificate.",
    "ConnectionError|ProxyError|Timeout|timed out|[Cc]onnection broken": "Check the network.",
    "No matching distribution|subprocess-exited-with-error|Failed building": (
        "A package is not ready-made for this Python on this computer. "
        "docs/installing.md lists those that are covered."
    ),
}


def advice_for(complaint: str, offline: bool) -> str:
    """What to do about an error of pip's, if we know."""
    if offline and "No matching distribution" in complaint:
        return "The folder called wheels is incomplete, or is for another Python or computer."
    return next((text for signs, text in ADVICE.items() if re.search(signs, complaint)), "")


def install(*options: "str | Path") -> None:
    offline = any(WHEELS.glob("*.whl"))
    source: list[str | Path] = ["--no-index", "--find-links", WHEELS] if offline else []
    command: list[str | Path] = [*PIP, "install", "--quiet", *source, *options]
    result = subprocess.run(command, stderr=subprocess.PIPE, text=True, errors="replace")
    print(result.stderr, end="", file=sys.stderr)
    if result.returncode != 0:
        advice = advice_for(result.stderr, offline)
        sys.exit(f"Set-up failed, for the reason printed above. {advice}")


def link_in_ascii(environment: Path, root: Path) -> None:
    """Rewrite the file that points Python to this folder, so that an accent cannot break it.

    It is written in UTF-8, but Python 3.11 reads it in the computer's own encoding.
    """
    packages = Path(sysconfig.get_path("purelib", "venv", vars={"base": str(environment)}))
    for link in packages.glob("*lecture_code.pth"):
        link.write_text(f"import sys; sys.path.append({str(root)!a})\n", encoding="ascii")


def set_up() -> None:
    """Make the environment and install the pinned packages, unless that is already done."""
    stamp = ENVIRONMENT / "installed.txt"
    # The environment holds this folder's path, so moving the folder calls for a new install.
    recipe = PINNED.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)
    wanted = hashlib.sha256(recipe).hexdigest()
    if Path(PYTHON).exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Setting up {ENVIRONMENT}. The first time, this takes a few minutes.", flush=True)
    if os.name == "nt" and len(str(ROOT)) + DEEPEST_BUILT > LONGEST_PATH:
        print("This folder's path is so long that a build may fail. Move it to a shorter one.")
    link_in_ascii(ENVIRONMENT, ROOT)  # an earlier set-up may have left it unreadable
    if subprocess.call([sys.executable, "-m", "venv", ENVIRONMENT]) != 0:
        sys.exit("Set-up failed, for the reason printed above. On Debian, install python3-venv.")
    install("--requirement", PINNED)
    install("--no-deps", "--no-build-isolation", "--editable", ROOT)
    link_in_ascii(ENVIRONMENT, ROOT)
    # pip compiles every package but an editable one, and Python may be set never to do so itself.
    subprocess.call([PYTHON, "-m", "compileall", "-qq", ROOT / "lecture_code"])
    stamp.write_text(wanted)


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is run by whatever Python is at hand)
        sys.exit(f"Python 3.11 or newer is needed, and this is {sys.version.split()[0]}.")
    name, *options = sys.argv[1:] or ["--help"]
    if name not in COMMANDS:
        print(__doc__)
        return 0 if name in ("-h", "--help") else 2
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a path may not suit the console
    set_up()
    if not COMMANDS[name]:
        return 0
    # Ctrl+C reaches the command too, which decides for itself when to stop.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call([*COMMANDS[name], *options], cwd=ROOT if name == "test" else None)


if __name__ == "__main__":
    sys.exit(main())
