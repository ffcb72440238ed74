"""Split text whose columns are set apart by spaces, as R, pandas and reports print it."""

import re

from lecture_code.data import limits
from lecture_code.data.cells import Cell, Row, is_number, is_word, tidy
from lecture_code.data.headers import is_unit

# A quoted phrase, or a word together with any units in brackets after it.
_WORD = re.compile(r'"[^"]*"|[^ \t]+(?: [(\[][^()\[\]]*[)\]])?')


def words_of(line: str) -> list[str]:
    """The words of a line.

    Examples
    --------
    >>> words_of('Year  Catch (1000 t) "Trawl survey"')
    ['Year', 'Catch (1000 t)', 'Trawl survey']
    """
    return [tidy(word.strip('"')) for word in _WORD.findall(line)]


def aligned_rows(lines: list[str]) -> list[Row]:
    """The table's lines as cells. A title or a comment is one cell."""
    limits.check_cells(sum(len(line.split()) for line in lines))
    # numpy writes its header as a comment, and rules such as ----- carry nothing.
    kept = {
        number: re.sub(r"^#(?= )", " ", line).expandtabs()
        for number, line in enumerate(lines, 1)
        if not re.fullmatch(r"[-=_+\s]*", line)
    }
    words = {number: words_of(line) for number, line in kept.items()}
    data = _data_lines(
        {n: w for n, w in words.items() if not lines[n - 1].lstrip().startswith("#")}
    )
    above = [number for number in kept if data and number < data[0]]
    has_units = above and all(map(is_unit, words[above[-1]]))
    heading = above[-2:] if has_units else above[-1:]

    numbers = [*heading, *data]
    table, plain = [kept[n] for n in numbers], [words[n] for n in numbers]
    split = _at_wide_gaps(table, len(heading))
    if split is None and len(set(map(len, plain))) > 1:
        split = _by_position(table, len(heading))
        if split is None:
            _check_lengths({number: words[number] for number in data})
    found = dict(zip(numbers, split or plain, strict=True))
    rows = []
    for number in kept:
        cells: list[Cell] = list(found.get(number) or [lines[number - 1].strip()])
        rows.append(Row(number, cells))
    return rows


def _data_lines(words: dict[int, list[str]]) -> list[int]:
    """From the first to the last line with nearly as large a share of numbers as most have."""
    shares = {
        number: 1 - sum(map(is_word, each)) / len(each)
        for number, each in words.items()
        if any(map(is_number, each))
    }
    if not shares:
        return []
    usual = sorted(shares, key=shares.__getitem__)[len(shares) // 2]
    like_data = [n for n in shares if shares[n] > 0.6 * shares[usual]]
    # A last row that is spoilt by a slip must be reported, not dropped as a footnote.
    last = max(like_data[-1], *(n for n in shares if len(words[n]) == len(words[usual])))
    return [n for n in words if like_data[0] <= n <= last]


def _at_wide_gaps(lines: list[str], headings: int) -> list[list[str]] | None:
    """Cut at two spaces or more, if that gives every line the same number of cells."""
    rows = [[tidy(cell.strip('"')) for cell in re.split(" {2,}", line.strip())] for line in lines]
    is_even = len(set(map(len, rows))) == 1 and len(rows[0]) > 1
    return rows if is_even and not _runs_together(rows[headings:]) else None


def _by_position(lines: list[str], headings: int) -> list[list[str]] | None:
    """Cut at the gaps that run down every line. None means that the lines are not aligned."""
    width = max(map(len, lines))
    limits.check_cells(width * len(lines) // 10)
    inked = [_WORD.sub(lambda word: "x" * len(word[0]), line).ljust(width) for line in lines]
    ink = "".join("x" if "x" in column else " " for column in zip(*inked, strict=True))

    spans: list[tuple[int, int]] = []
    for start, end in (run.span() for run in re.finditer("x+", ink)):
        if spans and start - spans[-1][1] == 1:
            left, right = (
                [line[a:b].strip() for line in lines] for a, b in (spans[-1], (start, end))
            )
            if _are_one_column(left[headings:], right[headings:]):
                start = spans.pop()[0]
        spans.append((start, end))
    rows = [[tidy(line[a:b].strip().strip('"')) for a, b in spans] for line in lines]
    return rows if len(spans) > 1 and not _runs_together(rows[headings:]) else None


def _are_one_column(left: list[str], right: list[str]) -> bool:
    """Whether one space only parts the words of a heading, or the thousands of some numbers."""
    if not any(left) or not any(right):
        return True
    pairs = list(zip(left, right, strict=True))
    return any(b and not a for a, b in pairs) and all(is_number(f"{a} {b}") for a, b in pairs if a)


def _runs_together(rows: list[list[str]]) -> bool:
    """Whether some cell is a number and then something else, as if two columns were one."""
    spaced = (cell for row in rows for cell in row if " " in cell and not is_number(cell))
    return any(is_number(cell.split()[0]) for cell in spaced)


def _check_lengths(words: dict[int, list[str]]) -> None:
    longest = max(words, key=lambda number: len(words[number]))
    for number, each in words.items():
        if len(each) != len(words[longest]):
            raise ValueError(
                f"Row {number} has {len(each)} values and row {longest} has "
                f"{len(words[longest])}, and they do not line up. Write NA for each missing "
                "value, and put quotes around any name with a space."
            )
