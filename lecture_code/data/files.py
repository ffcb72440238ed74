"""Get the bytes of a reader's file, and the text in them."""

import codecs
import os
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lecture_code.data import limits
from lecture_code.data.cells import TableWarning

_MARKS = {  # UTF-32 comes first, because its mark starts with that of UTF-16.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 936, 949, 950)]
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a compressed file",
}


def file_bytes(source: Any) -> bytes:
    """The contents of a path, an open file, or an upload from ipywidgets or Colab."""
    content: Any
    if isinstance(source, str | os.PathLike):
        with _existing(source).open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    elif hasattr(source, "read"):
        if hasattr(source, "seekable") and source.seekable():
            source.seek(0)  # A notebook cell is often run twice.
        content = source.read(limits.FILE_BYTES + 1)
        content = content.encode() if isinstance(content, str) else content
    else:
        content = _uploaded(source)
    limits.check_bytes(len(content), limits.FILE_BYTES, "The file")
    return bytes(content)


def decode(content: bytes, encoding: str | None) -> str:
    """The file's text. Only a legacy code page has to be guessed, and that raises a warning."""
    for start, kind in _OTHER_FORMATS.items():
        if content.startswith(start):
            raise ValueError(
                f"This is {kind}. Save the table as CSV, or as .xlsx with no password."
            )
    known = encoding or _unicode_encoding(content)
    try:
        text = content.decode(known)
    except LookupError:
        raise ValueError(f"There is no encoding {encoding!r}. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeDecodeError:
        if encoding or known != "utf-8" or b"\0" in content:
            raise ValueError(
                f"The file is not {known} text. Save it as CSV or .xlsx, or pass its `encoding`."
            ) from None
        text = _from_code_page(content)
    if "\0" in text:
        raise ValueError("The file is not text. Save it as CSV or .xlsx, or pass its `encoding`.")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _existing(source: str | os.PathLike[str]) -> Path:
    if isinstance(source, str) and "\n" in source:
        raise ValueError("That is text, not a file's name. Pass io.StringIO(text) to read it.")
    path = Path(source).expanduser()
    if path.is_dir():
        raise ValueError(f"{str(path)!r} is a folder. Name a file in it.")
    if not path.exists():
        raise FileNotFoundError(
            f"There is no file {str(path)!r} in {path.absolute().parent}. "
            "Check the name and its ending, or give the whole path."
        )
    return path


def _uploaded(source: Any) -> bytes | bytearray | memoryview:
    source = getattr(source, "value", source) if hasattr(source, "accept") else source
    if isinstance(source, Mapping):
        source = source["content"] if "content" in source else list(source.values())
    if isinstance(source, bytes | bytearray | memoryview):
        return source
    if not isinstance(source, list | tuple):
        raise ValueError(f"Give a path, an open file or an upload, not {type(source).__name__}.")
    if len(source) != 1:
        raise ValueError(f"The upload holds {len(source)} files. Upload one, then run this again.")
    return _uploaded(source[0])


def _unicode_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Unmarked UTF-16 gives itself away: in digits and Latin letters, every other byte is zero.
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > len(content[:2000]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _from_code_page(content: bytes) -> str:
    # A table holds too few words to tell one Latin code page from another. Statistics help only
    # for other alphabets, which show as runs of high bytes.
    encoding = "cp1252"
    lines = [line for line in content.splitlines() if not line.isascii()]
    if re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", content):
        from charset_normalizer import from_bytes

        best = from_bytes(b"\n".join(lines[:200]), cp_isolation=_CODE_PAGES).best()
        encoding = best.encoding if best else encoding
    text = content.decode(encoding, errors="replace")
    if word := re.search(r"\w{0,20}([^\W\x00-\x7f]|\ufffd)\w{0,20}", text):
        warnings.warn(
            f"The file is not Unicode, so it was read as {encoding}, which gives {word[0]!r}. "
            f"Numbers are not affected. Pass encoding={encoding!r} to agree, or another code page.",
            TableWarning,
            stacklevel=4,
        )
    return text
