"""Telling a table's header and rows from the titles, comments and footnotes around them."""

import statistics

from distmoea.core.errors import InputError
from distmoea.problems.data import names, numbers
from distmoea.problems.data.formats import Row


def behead(rows: list[Row], has_header: bool | None) -> tuple[list[str] | None, list[Row]]:
    """The header, if any, and the rows of data, without titles, comments and footnotes."""
    if not rows:
        return None, []
    sample = [cells for _, cells in rows[len(rows) // 2 :][:50]]
    width = statistics.mode(map(len, sample))
    usual = [cells for cells in sample if len(cells) == width]
    numeric = [
        c for c in range(width) if 2 * sum(numbers.looks_numeric(r[c]) for r in usual) > len(usual)
    ]

    def is_remark(cells: list[str]) -> bool:
        return cells[0].startswith(("#", "%", "//")) and not numbers.looks_numeric(cells[-1])

    def is_data(cells: list[str]) -> bool:
        filled = [cells[c] for c in numeric if c < len(cells) and cells[c]]
        n_values = sum(numbers.looks_numeric(cell) or numbers.is_missing(cell) for cell in filled)
        is_prose = len(cells) < width and n_values < len(list(filter(None, cells)))
        return 2 * n_values >= len(filled) > 0 and not is_prose and not is_remark(cells)

    def is_wide(cells: list[str]) -> bool:
        return len(cells) >= width - 1 and len(list(filter(None, cells))) > max(width // 2, 1)

    first = next((i for i, (_, cells) in enumerate(rows) if is_data(cells)), len(rows))
    above, body = [cells for _, cells in rows[:first]], rows[first:]
    for number, cells in rows[:first]:
        if sum(map(numbers.looks_numeric, cells)) > max(len(cells) // 2, 1):  # a damaged data row
            raise InputError(f"row {number} has {len(cells)} cells, the others {width}; mend it")
    exact = [cells for cells in above if len(cells) == width and not is_remark(cells)]
    header = next(filter(is_wide, exact + above[::-1]), None)
    if header:  # a damaged first row of data is no second header
        below = rows[above.index(header) + 1 : first]
        body = [row for row in below if any(map(numbers.looks_numeric, row[1]))] + body
    if has_header is None and header is None and body:
        has_header = _names_columns(body[0][1], [cells for _, cells in body[1:]])
    if header is None and body and has_header:
        header, body = body[0][1], body[1:]
    while body and not any(map(numbers.looks_numeric, body[-1][1])) and not is_wide(body[-1][1]):
        body.pop()
    body = [row for row in body if row[1] != header and not is_remark(row[1])] if above else body
    if header and header[0] in ("#", "%") and len(header) == width + 1:
        header = header[1:]  # numpy's comment mark, not the name of a column
    return header and [header[0].lstrip("#% ") or header[0], *header[1:]], body


def _names_columns(first: list[str], rest: list[list[str]]) -> bool:
    """Whether numbers are a header: pandas' 0, 1, 2, ..., or wavelengths beside a `class`."""

    def recurs(column: int, rows: list[list[str]]) -> bool:
        return any(cells[column : column + 1] == [first[column]] for cells in rows)

    values = [cell for cell in first if numbers.looks_numeric(cell)]
    words = [c for c, cell in enumerate(first) if not numbers.looks_numeric(cell)]
    others = [cells for cells in rest if cells != first]
    unique = [c for c in words if not recurs(c, others)]
    counts = len(values) > 1 and values == list(map(str, range(len(values))))
    if counts and unique == words and len(words) <= 2:
        # 0,1 is also an ordinary row of a table of zeros and ones.
        return len(values) > 2 or not all(recurs(c, rest) for c in range(len(first)))
    return any(_is_column_name(first[c]) for c in unique)


def _is_column_name(cell: str) -> bool:
    """Not the first of a column of ids, such as `ID 1`."""
    is_known = names.is_label(cell) or names.is_id(cell) or names.may_be_date(cell)
    return is_known and not any(map(str.isdigit, cell))
