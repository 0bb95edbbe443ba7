"""An undirected graph without weights or loops, from a file or an object."""

import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse

from distmoea.core import limits
from distmoea.core.errors import InputError, unknown_name
from distmoea.kernels.arrays import Ints
from distmoea.problems.data import formats
from distmoea.problems.data.datasets import BUNDLED_GRAPH
from distmoea.problems.data.edge_lists import read_edge_list, text_rows
from distmoea.problems.data.table import errors_named

_BUNDLED = {
    "karate": "karate_club_graph",
    "les_miserables": "les_miserables_graph",
    "florentine_families": "florentine_families_graph",
}


@dataclass(frozen=True)
class Graph:
    """The neighbours of node i are `neighbours[starts[i]:starts[i + 1]]`."""

    names: list[str]
    starts: Ints
    neighbours: Ints

    @classmethod
    def of(cls, names: Iterable[Any], edges: Any) -> "Graph":
        texts, ends = list(map(str, names)), np.array(edges, np.int64).reshape(-1, 2)
        ends = ends[ends[:, 0] != ends[:, 1]]
        if not len(ends):
            raise InputError("has no edge between two nodes; is it a graph?")
        if len(set(texts)) < len(texts):
            texts = [f"{text} ({number})" for number, text in enumerate(texts, start=1)]
        both = np.unique(np.append(ends @ [len(texts), 1], ends @ [1, len(texts)]))
        starts = np.searchsorted(both, np.arange(len(texts) + 1) * len(texts))
        return cls(texts, starts, both % len(texts))

    def adjacency(self) -> Any:
        return scipy.sparse.csr_array((np.ones(self.neighbours.size), self.neighbours, self.starts))


def read_graph(
    dataset: Any, header: bool | None, sheet: str | None, encoding: str | None
) -> tuple[Graph, list[str]]:
    """The graph, and notes for the user. The format of a file is told by its content."""
    if not isinstance(dataset, str):
        with errors_named("the graph"):
            return _from_object(dataset), []
    if dataset.startswith(BUNDLED_GRAPH):
        return _bundled(dataset.removeprefix(BUNDLED_GRAPH)), []
    with errors_named(path := Path(dataset).expanduser()):
        content = formats.content_of(path)
        if formats.is_binary(content):
            table = formats.read_sheet(path, sheet, encoding)
            rows = [(0, table.names), *table.rows] if table.names else table.rows
            names, edges, notes = read_edge_list(rows, True if table.names else header)
            return Graph.of(names, edges), notes
        text = re.sub(r"\r\n?", "\n", formats.decoded(content, encoding)).strip("\x1a")
        for pattern, parse in _FORMATS.items():
            if re.search(pattern, text[:100_000], re.IGNORECASE | re.MULTILINE):
                return _parsed(parse, text), []
        names, edges, notes = read_edge_list(text_rows(text), header)
        return Graph.of(names, edges), notes


def _parsed(parse: Any, text: str) -> Graph:
    try:
        return parse(text)
    except InputError:
        raise
    except Exception as error:  # each library has its own for a damaged file
        raise InputError(f"cannot be read ({error}); save it again, or as an edge list") from None


def _bundled(name: str) -> Graph:
    import networkx

    if name not in _BUNDLED:
        raise InputError(unknown_name("graph of networkx", name, _BUNDLED))
    return _from_object(getattr(networkx, _BUNDLED[name])())


def _from_object(graph: Any, names: Sequence[Any] | None = None) -> Graph:
    if scipy.sparse.issparse(graph):
        if graph.shape[0] != graph.shape[1]:
            raise InputError(f"has shape {graph.shape}; give a square adjacency matrix")
        return Graph.of(_counted(graph.shape[0]), np.transpose(graph.nonzero()))
    if not hasattr(graph, "edges"):
        raise InputError(f"is a {type(graph).__name__}; give a path or a networkx graph")
    place = {node: number for number, node in enumerate(graph)}
    return Graph.of(names or place, [(place[u], place[v]) for u, v in graph.edges()])


def _counted(n_nodes: int) -> list[str]:
    if n_nodes > limits.VARIABLES:
        raise InputError(f"has {n_nodes:,} nodes and the limit is {limits.VARIABLES:,}")
    return list(map(str, range(1, n_nodes + 1)))


def _matrix_market(text: str) -> Graph:
    import scipy.io

    # The Network Repository's files start with a single per cent sign.
    matrix = scipy.io.mmread(io.StringIO("%%" + text.lstrip().lstrip("%").rstrip() + "\n"))
    return _from_object(scipy.sparse.coo_array(matrix))


def _gml(text: str) -> Graph:
    import networkx

    # networkx refuses other letters than ASCII's, and an edge that is listed twice.
    text = text.encode("ascii", "xmlcharrefreplace").decode()
    text = re.sub(r"^\s*multigraph\s+\d", "", text, count=1, flags=re.MULTILINE)
    text = re.sub(r"^\s*graph\s*\[", "graph [ multigraph 1 ", text, count=1, flags=re.MULTILINE)
    graph = networkx.parse_gml(text, label="id")
    return _from_object(graph, [data.get("label", node) for node, data in graph.nodes.items()])


def _pajek(text: str) -> Graph:
    """Not networkx's reader, which merges nodes of one name and skips lists of neighbours."""
    names, edges, section, row = list[str](), list[tuple[int, int]](), "", 0
    for line in text.splitlines():
        cells = [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
        if not cells or cells[0].startswith(("%", "#")):
            continue
        if cells[0].startswith("*"):
            section, row = cells[0].lower(), 0
            names = names or (_counted(int(cells[1])) if section == "*vertices" else [])
            if section in ("*partition", "*vector"):
                break
        elif section == "*vertices":
            names[int(cells[0]) - 1] = cells[:2][-1]
        elif section == "*matrix":
            row += 1
            edges += [(row, other) for other, cell in enumerate(cells, start=1) if float(cell)]
        elif section.startswith(("*edges", "*arcs")):
            others = cells[1:] if section.endswith("list") else [cells[1]]
            edges += [(int(cells[0]), int(other)) for other in others]
    if not all(1 <= end <= len(names) for edge in edges for end in edge):
        raise InputError(f"has an edge to a node outside 1 to {len(names)}; mend *Vertices")
    return Graph.of(names, np.array(edges) - 1)


def _unknown(text: str) -> Graph:
    raise InputError("is in no known format; save it as an edge list, Pajek, GML or Matrix Market")


_FORMATS = {
    r"\A\s*%+MatrixMarket": _matrix_market,
    r"^\s*\*vertices\s": _pajek,
    r"^\s*graph\s*\[": _gml,
    r"\A\s*([<{\[]|(strict\s+)?(di)?graph\b[^\n]*\{)|^p \w+ \d+ \d+$": _unknown,
}
