import gzip

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

import distmoea as dm
from distmoea.study.job import read_study
from tests.support import GOLDEN, dataset, store_study

pytestmark = pytest.mark.filterwarnings("ignore::distmoea.RunWarning")

EDGES = [(1, 2), (1, 10), (2, 10), (3, 4), (4, 10), (4, 11), (11, 12)]
NODES = [1, 2, 3, 4, 10, 11, 12]
TOWNS = dict(zip(NODES, ["Aix", "Bad Ems", "Köln", "NA", "Oslo", "Rio", "Ulm"], strict=True))


def lines(form, head="", names=None, edges=EDGES):
    names = names or {node: node for node in NODES}
    return head + "".join(
        form.format(names[u], names[v], i) + "\n" for i, (u, v) in enumerate(edges)
    )


def loaded(path):
    problem = dm.get_problem("sparse-cn", dataset=path)
    names, graph = problem.variable_names, problem._graph.adjacency()
    return names, {(names[u], names[v]) for u, v in zip(*graph.nonzero(), strict=True) if u < v}


def expected(names=None):
    names = names or {node: str(node) for node in NODES}
    return list(names.values()), {(names[u], names[v]) for u, v in EDGES}


@pytest.mark.parametrize(
    "text",
    [
        lines("{0},{1}"),
        lines("{0} {1}", "# Nodes: 7\n% remark\n\n"),
        lines("{1}\t{0}\t0.5", edges=EDGES[::-1]),
        lines("{0};{1};0,5", "von;nach;Gewicht\n"),
        lines("{0} {1} 0,5"),
        lines("  {0}   {1}  # seen twice\n{1}\t{0}"),
        lines("{0} {1} {{'weight': 4, 'kind': 2}}"),
        lines("{2},{0},{1}", ",0,1\n"),
        lines('"{2}",{0},{1}', '"","V1","V2"\n'),
        lines("e{2},{0},{1},Undirected", "Id,Source,Target,Type\n"),
        lines("{0},{1}.0", "a,b\n") + "4,4\n",
        lines("{0}, {1}\r", "\ufeffsep=,\r\n"),
    ],
)
def test_an_edge_list_as_people_save_it(tmp_path, text):
    (path := tmp_path / "graph.txt").write_bytes(text.encode())
    assert loaded(path) == expected()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        lines("{0},{1}", names=TOWNS),
        lines("{0}\t{1}\t3", "town\tneighbour\tkm\n", TOWNS),
        lines('"{0}" "{1}"', "from to\n", TOWNS),
    ],
)
def test_named_nodes(tmp_path, text, encoding):
    (path := tmp_path / "graph.csv.gz").write_bytes(gzip.compress(text.encode(encoding)))
    assert loaded(path) == expected(TOWNS)


@pytest.mark.parametrize("form", ["pajek", "gml", "xlsx", "parquet", "object", "mtx"])
def test_other_formats(tmp_path, form):
    graph, path = nx.MultiDiGraph(), tmp_path / f"graph.{form}"
    graph.add_nodes_from(TOWNS.values())
    graph.add_edges_from([(TOWNS[u], TOWNS[v]) for u, v in EDGES + EDGES[:1]], weight=2)
    frame = nx.to_pandas_edgelist(graph)
    {
        "pajek": lambda: nx.write_pajek(graph, path),
        "gml": lambda: nx.write_gml(graph, path),
        "xlsx": lambda: frame.to_excel(path),
        "parquet": lambda: frame.to_parquet(path),
        "mtx": lambda: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(graph)),
        "object": lambda: None,
    }[form]()
    names = {node: str(i + 1) for i, node in enumerate(NODES)} if form == "mtx" else TOWNS
    assert loaded(graph if form == "object" else path) == expected(names)


def test_pajeks_lists_and_unnamed_or_equally_named_nodes(tmp_path):
    text = '% a\n*Network x\n*Vertices 5\n1 "a"\n2 "a"\n*Arcs :1 "x"\n1 2 1\n*Edgeslist\n3 1 4\n'
    (path := tmp_path / "g.net").write_text(text)
    names, edges = loaded(path)
    assert (len(set(names)), len(edges)) == (5, 3)


def test_isolated_nodes_and_a_row_of_counts(tmp_path):
    (path := tmp_path / "g.csv").write_text("source,target\n1,2\n3,\n4\n")
    assert loaded(path) == (list("1234"), {("1", "2")})
    path.write_text("4 2\n1 2 1\n2 3 1\n")
    with pytest.warns(dm.RunWarning, match="numbers of nodes and edges"):
        assert loaded(path) == (list("1234"), {("1", "2"), ("2", "3")})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("1,1\n", "no edge"),
        ("0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n", "adjacency matrix"),
        ("1 2 3 4 5\n2 3 4 5\n3 4 5\n4 5\n5\n", "lists of neighbours"),
        ("1,2\n2,3\n3 4\n", "row 3 has another separator"),
        ("p edge 3 2\ne 1 2\ne 2 3\n", "no known format"),
        ("graph [\n node [ id 1", "cannot be read"),
        ("*Vertices 2\n*Edges\n0 1\n", "outside 1 to 2"),
        ("*Vertices 99999999999\n", "limit"),
    ],
)
def test_what_is_no_graph_is_refused(tmp_path, text, message):
    (path := tmp_path / "g.txt").write_text(text)
    with pytest.raises(dm.InputError, match=f"g.txt: .*{message}"):
        loaded(path)


@pytest.mark.parametrize("path", sorted(GOLDEN.glob("c[nd]_*.npz")), ids=lambda path: path.stem)
def test_objectives_match_platemo(path):
    (kind, name), golden = path.stem.split("_"), np.load(path)
    graph = "networkx:karate" if name == "karate" else dataset(f"graphs/{name}.csv")
    problem = dm.get_problem(f"sparse-{kind}", dataset=graph)
    np.testing.assert_allclose(problem.evaluate(golden["X"]), golden["F"], rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize("seed", range(5))
def test_critical_nodes_match_networkx(seed):
    graph = nx.gnm_random_graph(60, 70, seed)
    X = np.random.default_rng(seed).random((9, 60)) < np.linspace(0, 1, 9)[:, None]
    left = [graph.subgraph(np.flatnonzero(~x)) for x in X]
    pairs = [sum(len(c) * (len(c) - 1) / 2 for c in nx.connected_components(g)) for g in left]
    F = dm.get_problem("sparse-cn", dataset=graph).evaluate(X)
    np.testing.assert_allclose(F, np.column_stack([X.mean(axis=1), np.divide(pairs, pairs[0])]))


def test_communities_have_their_ends_and_limits():
    F = dm.get_problem("sparse-cd").evaluate([[0] * 34, [1] + [0] * 33, [1] * 34])
    np.testing.assert_allclose(F, [[1, 0], [1, 0], [0, 1]], atol=1e-12)
    for graph, message in ((nx.path_graph(5001), "5,000"), (nx.Graph([(0, 1), (2, 3)]), "2 comp")):
        with pytest.raises(dm.InputError, match=message):
            dm.get_problem("sparse-cd", dataset=graph)


def test_exports_carry_the_nodes_names_and_can_be_started_from(tmp_path):
    names = TOWNS | {1: "=SUM(A1)", 2: "f1"}
    (tmp_path / "g.csv").write_text(lines("{0},{1}", names=names), encoding="utf-8")
    problem = dm.get_problem("sparse-cn", dataset=tmp_path / "g.csv")
    frame = dm.minimize(problem, "sparseea", evaluations=500).to_frame()
    assert list(frame)[2:] == sorted(names.values())
    job = {"algorithms": ["sparseea"], "problems": [problem], "seeds": 1, "evaluations": 500}
    results = store_study(job, tmp_path / "out")
    for suffix in ("csv", "npz"):
        results.export(results.runs.run_id[0], tmp_path / f"best.{suffix}")
    assert list(pd.read_csv(tmp_path / "best.csv"))[2:4] == ["x_=SUM(A1)", "x_Köln"]
    assert np.load(tmp_path / "best.npz")["variables"].tolist() == sorted(names.values())
    start = read_study(job | {"start": tmp_path / "best.csv"}).runs[0].instance.start
    assert np.array_equal(start, np.load(tmp_path / "best.npz")["X"])


def test_a_job_takes_graph_objects():
    graphs = [nx.path_graph(5), nx.cycle_graph(5)]
    problems = [dm.get_problem("sparse-cn", dataset=graph) for graph in graphs]
    runs = read_study({"algorithms": ["nsga2"], "problems": problems, "seeds": 1}).runs
    assert len({run.describe()["problem_params"] for run in runs}) == 2
    assert runs[0].run_id != runs[1].run_id
