"""Random cases, and slow references that share no code with dabook."""

import itertools

import networkx as nx
import numpy as np

import dabook as da

LINEAR = ["lower", "upper", da.Hurwicz(0.3)]
BASELINES = [
    "jousselme",
    "jousselme-greedy",
    "jaccard",
    "largest-mass",
    "random",
]
METHODS = [
    "auto",
    "bound",
    "exact",
    "local",
    "rivals",
    "oracle",
    *BASELINES,
]
GRAPHS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


def masses(rng, n):
    """Equal, random, partly zero, or of very different sizes."""
    kind = rng.integers(4)
    mass = [
        np.ones(n),
        rng.random(n),
        rng.random(n) * (rng.random(n) < 0.6),
        10.0 ** rng.integers(-15, 1, n),
    ][kind]
    if not mass.any():
        mass[0] = 1
    return mass / mass.sum()


def boxes_left(m, k):
    """How many boxes `compress` returns: zero masses take no slot."""
    return len(m) if k >= len(m) else min(k, (m.mass > 0).sum())


def belief(rng, n, d=1, low=0, whole=True, width=3):
    draw = rng.integers if whole else rng.uniform
    lower = draw(low, 8, (n, d))
    return da.MassFunction(
        lower, lower + draw(0, width, (n, d)), masses(rng, n)
    )


def partitions(items, k):
    """Every way to split a list into exactly k blocks."""
    if not items:
        if k == 0:
            yield []
        return
    first, *rest = items
    if k > 0:
        for blocks in partitions(rest, k - 1):
            yield [[first], *blocks]
    for blocks in partitions(rest, k):
        for i in range(k):
            yield [*blocks[:i], [first, *blocks[i]], *blocks[i + 1 :]]


def groupings(n, k):
    for blocks in partitions(list(range(n)), k):
        groups = np.empty(n, int)
        for g, block in enumerate(blocks):
            groups[block] = g
        yield groups


def lift(columns, mass, groups):
    """The distortion of a grouping, from its definition."""
    return sum(
        w * (columns[groups == g].max(axis=0) - row).sum()
        for row, w, g in zip(columns, mass, groups)
    )


def graph_with_path(rng, nodes=6, edges=10, kind=None):
    """A random graph, loops included, in which 0 reaches the last node."""
    while True:
        graph = (kind or GRAPHS[rng.integers(4)])()
        graph.add_nodes_from(range(nodes))
        graph.add_edges_from(rng.integers(nodes, size=(edges, 2)).tolist())
        if nx.has_path(graph, 0, nodes - 1):
            return graph


def simple_paths(graph, source, target):
    """Every simple path, as a 0/1 row over graph.edges."""
    index = {edge: j for j, edge in enumerate(graph.edges)}
    if not graph.is_directed():
        index |= {(v, u, *key): j for (u, v, *key), j in index.items()}
    paths = list(nx.all_simple_edge_paths(graph, source, target))
    rows = np.zeros((len(paths), graph.number_of_edges()), int)
    for row, path in zip(rows, paths):
        row[[index[edge] for edge in path]] = 1
    return rows


def vectors(d):
    return np.array(list(itertools.product([0, 1], repeat=d)))


KINDS = [
    "choice",
    "path",
    "knapsack",
    "real knapsack",
    "assignment",
    "program",
]


def problem_and_solutions(rng, kind):
    if kind == "choice":
        rows = rng.integers(2, size=(5, 4))
        return da.Choice(rows), rows
    if kind == "path":
        graph = graph_with_path(rng)
        return da.ShortestPath(graph, 0, 5), simple_paths(graph, 0, 5)
    xs = vectors(6)
    if kind == "assignment":
        r, c = [(2, 3), (3, 2)][rng.integers(2)]
        tables = xs.reshape(-1, r, c)
        once = (tables.sum(1).max(1) <= 1) & (tables.sum(2).max(1) <= 1)
        return da.Assignment(r, c), xs[once & (xs.sum(1) == 2)]
    if kind == "program":
        a = rng.integers(-3, 4, (2, 6))
        middle = a @ rng.integers(2, size=6)
        fits = (np.abs(xs @ a.T - middle) <= 1).all(axis=1)
        return da.BinaryProgram(a, middle - 1, middle + 1), xs[fits]
    weights = (
        rng.integers(0, 9, 6)
        if kind == "knapsack"
        else rng.uniform(0, 9, 6)
    )
    room = rng.uniform(0, 25)
    return da.Knapsack(weights, room), xs[xs @ weights <= room]


def plausibility(beliefs, budget):
    """Pl(sum > budget), over every combination of intervals."""
    total, mass = np.zeros(1), np.ones(1)
    for m in beliefs:
        total = np.add.outer(total, m.upper[:, 0]).ravel()
        mass = np.outer(mass, m.mass).ravel()
    return mass[total > budget + 1e-9 + 1e-14 * abs(budget)].sum()


def set_jaccard(a, b):
    return len(a & b) / len(a | b)


def set_jousselme(m1, m2):
    a, b = da.to_dict(m1), da.to_dict(m2)
    r = {s: a.get(s, 0) - b.get(s, 0) for s in a | b}
    square = sum(r[s] * r[t] * set_jaccard(s, t) for s in r for t in r)
    return np.sqrt(max(0, square) / 2)
