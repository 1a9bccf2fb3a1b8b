import networkx as nx
import numpy as np

import dabook as da


def test_tables_escape_labels():
    evil = "<script>"
    m = da.MassFunction([1], [2], [1], [(evil, "t")])
    problem = da.ShortestPath(nx.Graph(m.labels), evil, "t")
    for shown in (
        m,
        da.decide(m, problem),
        da.route(problem, [m], 1),
        da.dempster(m, m),
    ):
        html = shown._repr_html_()
        assert "&lt;script&gt;" in html and evil not in html


def test_large_tables_are_cut_short():
    zeros = np.zeros((500, 500))
    labels = [f"{j}" * 1000 for j in range(500)]
    m = da.MassFunction(zeros, zeros, np.full(500, 0.002), labels)
    problem = da.Choice(zeros[:1] + 1)
    for shown in m, da.decide(m, problem), da.compress(m, 9, problem):
        assert (
            "<table" in shown._repr_html_()
            and len(shown._repr_html_()) < 3000
        )
