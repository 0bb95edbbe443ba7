"""Choosing a few nodes of a graph."""

from typing import Any

import numpy as np

from distmoea.core.errors import InputError
from distmoea.core.parameters import setting
from distmoea.core.sparse import Rows, SparseRows
from distmoea.kernels.arrays import Floats, Ints
from distmoea.problems.applications import graph_kernels as kernels
from distmoea.problems.builtin import Application
from distmoea.problems.data.graphs import read_graph

_MOST_COMMUNITY_NODES = 5000


class GraphProblem(Application):
    class Parameters(Application.Parameters):
        dataset: Any = setting("networkx:karate", "a graph's file, or a graph of networkx")
        header: bool | None = setting(None, "whether an edge list starts with one; detected")
        sheet: str | None = setting(None, "the sheet of a workbook")
        encoding: str | None = setting(None, "of a text file, as in cp1251; detected")

    params: Parameters
    _takes_sparse_rows = True

    def _build(self) -> None:
        given = self.params
        graph, self.notes = read_graph(given.dataset, given.header, given.sheet, given.encoding)
        self._graph, self.variable_names = graph, graph.names
        self._set_content(graph.starts, graph.neighbours)
        self._set_bounds(len(graph.names), 0, 1, "binary")
        self._n_products = 20 * graph.neighbours.size

    def _chosen_and_edges(self, X: Rows) -> tuple[Ints, Ints, Ints, Ints]:
        chosen = SparseRows.of(X)
        return chosen.starts, chosen.columns, self._graph.starts, self._graph.neighbours


class SparseCN(GraphProblem):
    """Critical nodes: the share removed against the share of pairs that stay connected."""

    name = "sparse-cn"
    _objective_names = ("share of nodes", "connected pairs")

    def _build(self) -> None:
        super()._build()
        self._all_pairs = self._pairs(np.zeros((1, self.n_var)))[0]

    def objectives(self, X: Rows) -> Floats:
        return np.column_stack([self._density(X), self._pairs(X) / self._all_pairs])

    def _pairs(self, X: Rows) -> Floats:
        return kernels.connected_pairs(*self._chosen_and_edges(X))


class SparseCD(GraphProblem):
    """Communities around chosen centres: the kernel k-means cost against the ratio cut.

    A node joins the centre with the least effective resistance. The graph must be connected, and
    may have 5,000 nodes.
    """

    name = "sparse-cd"
    citation = "Tian, Lu, Zhang, Tan and Jin, IEEE Trans. Cybernetics 51(6), 2021"
    _objective_names = ("kernel k-means", "ratio cut")

    def _build(self) -> None:
        from scipy.sparse.csgraph import connected_components, laplacian

        super()._build()
        if self.n_var > _MOST_COMMUNITY_NODES:
            raise InputError(
                f"sparse-cd keeps all distances, so its limit is {_MOST_COMMUNITY_NODES:,} "
                f"nodes and this graph has {self.n_var:,}; use a part of it"
            )
        adjacency = self._graph.adjacency()
        if (n_parts := connected_components(adjacency)[0]) > 1:
            raise InputError(
                f"sparse-cd needs a connected graph and this one has {n_parts} components; "
                "keep only the largest"
            )
        # The added constant makes it invertible, and cancels in the resistances.
        inverse = np.linalg.inv(laplacian(adjacency).toarray() + 1 / self.n_var)
        self._resistance = inverse.diagonal()[:, None] + inverse.diagonal() - 2 * inverse
        self._n_products += self.n_var**2 // 10

    def objectives(self, X: Rows) -> Floats:
        return kernels.community_costs(*self._chosen_and_edges(X), self._resistance)
