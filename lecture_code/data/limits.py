"""How large a reader's file may be. Each limit is far above any table that this book fits."""

FILE_BYTES = 50_000_000
UNPACKED_BYTES = 200_000_000
CELLS = 5_000_000

_ADVICE = "Save only the rows and columns that you need, or read it with pandas."


def check_bytes(size: int, limit: int, what: str) -> None:
    """Refuse `what` if it is too large."""
    if size > limit:
        raise ValueError(f"{what} is larger than the limit of {limit / 1e6:g} MB. {_ADVICE}")


def check_cells(count: int) -> None:
    """Refuse a table with too many cells, the blank ones included."""
    if count > CELLS:
        raise ValueError(f"The file is larger than the limit of {CELLS:,} cells. {_ADVICE}")
