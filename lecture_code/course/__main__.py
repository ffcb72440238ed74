"""Lets ``python -m lecture_code.course`` stand in for the ``lecture-code`` command."""

import sys

from lecture_code.course.command import main

if __name__ == "__main__":
    sys.exit(main())
