"""Lists of edges, as people and programs save them."""

import re
from collections.abc import Iterator

from distmoea.core.errors import InputError, plain_name
from distmoea.problems.data import formats
from distmoea.problems.data.formats import Row
from distmoea.problems.data.numbers import looks_numeric

_COMMENT = re.compile(r"\s*(#|%|//|sep=.$)")
# networkx's attributes, and a remark.
_TRAILER = re.compile(r"[\s,;]\"?\{.*\}\"?\s*$|\s+#\s.*$")
_SPACED_WITH_COMMA_WEIGHT = re.compile(r"\s*[^\s,]+\s+[^\s,]+\s+-?\d+(,\d+)?\s*")
_ENDS = (
    re.compile(r"(source|src|from|start|origin)(node)?(id)?|node1|nodea"),
    re.compile(r"(target|dst|dest|to|end|destination)(node)?(id)?|node2|nodeb"),
)


def text_rows(text: str) -> list[Row]:
    lines = ["" if _COMMENT.match(line) else _TRAILER.sub("", line) for line in text.split("\n")]
    delimiter = _delimiter([line for line in lines if line.strip()][:2000])
    rows = formats.sheet_of(formats.split_lines(lines, delimiter)).rows
    for number, cells in rows:
        if len(cells) == 1 and delimiter not in lines[number - 1] and number != rows[0][0]:
            if re.search(r"[,;\t]|^\d+ +\d+", cells[0]) and '"' not in lines[number - 1]:
                raise InputError(f"row {number} has another separator than the others; mend it")
        elif delimiter == " " and re.search(r"[,;]", "".join(cells[:2])) and '"' not in text:
            raise InputError(f"row {number} has another separator than the others; mend it")
    return rows


def _delimiter(lines: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "x", line).strip(" ") for line in lines]
    if all(map(_SPACED_WITH_COMMA_WEIGHT.fullmatch, bare[1:] or bare)):
        return " "
    for delimiter in "\t;|,":
        holding = [line for line in bare if delimiter in line]
        if 2 * len(holding) >= len(bare):
            is_mixed = len(holding) < len(bare) and not any(" " in line for line in holding)
            return " " if delimiter == "\t" and is_mixed else delimiter
    return " "


def read_edge_list(
    rows: list[Row], header: bool | None
) -> tuple[list[str], list[tuple[int, int]], list[str]]:
    """The nodes, sorted so that the order of rows does not matter; the edges; and notes.

    A row with one node adds that node.
    """
    cells, inferred = [row for _, row in rows], list[str]()
    if not cells:
        raise InputError("is empty; give an edge a row")
    _refuse_other_layouts(cells)
    columns = [0, 1]
    if len(cells[0]) == 1 and not looks_numeric(cells[0][0]) and " " in cells[0][0] and cells[1:]:
        inferred.append(f"row {rows[0][0]} is read as a title")
        rows, cells = rows[1:], cells[1:]
    if header or (header is None and _is_header(cells[0], cells[1:])):
        names, cells = cells[0], cells[1:]
        named = [[c for c, n in enumerate(names) if end.fullmatch(plain_name(n))] for end in _ENDS]
        columns = (
            [found[0] for found in named] if all(named) else [1, 2] if not names[0] else columns
        )
        if header is None and not all(named):
            inferred.append(
                f"row {rows[0][0]} is read as a header (header: false makes it an edge)"
            )
    elif header is None and _is_count(cells[0], cells[1:]):
        inferred.append(f"row {rows[0][0]} is read as the numbers of nodes and edges")
        cells = [[str(node)] for node in _declared(int(cells[0][0]), cells[1:])] + cells[1:]
    if any(len(row) > max(columns) + 1 for row in cells):
        inferred.append("weights and other further columns are ignored")
    pairs = [[_plain(row[c]) for c in columns if c < len(row) and row[c]] for row in cells]
    nodes = sorted({node for pair in pairs for node in pair})
    if all(re.fullmatch(r"-?\d{1,30}", node) for node in nodes):
        nodes.sort(key=int)
    place = {node: number for number, node in enumerate(nodes)}
    edges = [(place[pair[0]], place[pair[1]]) for pair in pairs if len(pair) == 2]
    found = f"read as {len(nodes):,} nodes and {len(edges):,} rows of edges"
    return nodes, edges, ["; ".join([found, *inferred])] if inferred else []


def _plain(node: str) -> str:
    """pandas writes 7.0 in a column with a gap, and numpy 7.000e+00."""
    is_whole = "." in node and re.fullmatch(r"\d+\.0+|\d\.\d+e\+[01]\d", node)
    return str(int(float(node))) if is_whole and float(node).is_integer() else node


def _is_header(first: list[str], rest: list[list[str]]) -> bool:
    if len(first) < 2 or not rest:
        return False
    if not first[0] or all(any(end.fullmatch(plain_name(n)) for n in first) for end in _ENDS):
        return True
    nodes = {node for row in rest for node in row[:2]}
    if any(map(looks_numeric, first[:3])) or not nodes.isdisjoint(first[:2]):
        return False
    shapes = {re.sub(r"\d+", "0", node) for node in nodes}
    return not any(re.sub(r"\d+", "0", name) in shapes for name in first[:2])


def _is_count(first: list[str], rest: list[list[str]]) -> bool:
    """Whether the first row says how many nodes and edges follow, and cannot be an edge."""
    if len(first) != 2 or first[1] != str(len(rest)) or not first[0].isdecimal():
        return False
    if not all(node.isdecimal() for row in rest for node in row[:2]):
        return False
    last = max((int(node) for row in rest for node in row[:2]), default=0)
    is_narrower = all(len(row) > 2 for row in rest)
    return last <= int(first[0]) <= 2 * last + 2 and (is_narrower or len(rest) > last + 1)


def _declared(count: int, rows: list[list[str]]) -> Iterator[int]:
    first = 0 if any("0" in row[:2] for row in rows) else 1
    return iter(range(first, first + count))


def _refuse_other_layouts(rows: list[list[str]]) -> None:
    """Their first two columns would give another graph."""
    widths = {len(row) for row in rows[1:]} or {0}
    is_numeric = all(looks_numeric(cell) for row in rows[1:50] for cell in row[1:50])
    if max(widths) > 3 and is_numeric and len(widths) == 1 and abs(max(widths) - len(rows)) <= 1:
        raise InputError("looks like an adjacency matrix; save it as Matrix Market or as edges")
    nodes = {node for row in rows for node in row[:2]}
    further = [cell for row in rows for cell in row[2:]]
    if len(widths - {1}) > 2 and 2 * sum(cell in nodes for cell in further) > len(further):
        raise InputError("looks like lists of neighbours; save it with an edge a row")
