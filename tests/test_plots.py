import io

import matplotlib.pyplot as plt
import networkx as nx
import pandas as pd
import polars as pl
import pytest

import dabook as da
from dabook.examples import diamond

plt.switch_backend("agg")


def test_plots_draw_on_the_axes_given():
    m, _ = diamond()
    small, edge = m.merge([0, 0, 1]), ("s", "u")
    results = pd.DataFrame(
        {"method": "bound", "k": [4, 2, 2], "regret": [0, 1, 3]}
    )
    _, (a, b, c, d) = plt.subplots(4)
    assert da.plot_intervals(m, small, edge, ax=a) is a
    assert tuple(a.dataLim.intervalx) == (0, 5)
    assert da.plot_cdf(m, item=edge, ax=b) is b
    assert b.lines[0].get_ydata() == pytest.approx([0, 0, 0.6, 0.6, 1, 1])
    assert da.plot_path(nx.DiGraph(m.labels), ["s", "u", "t"], ax=c) is c
    assert len(c.patches) == 3 + 2
    assert da.plot_regret(results, ax=d) is d
    assert d.lines[0].get_xydata().tolist() == [[2, 2], [4, 0]]
    plt.close()


def test_plots_refuse_what_they_cannot_draw():
    m, _ = diamond()
    with pytest.raises(ValueError, match="item must be one of"):
        da.plot_intervals(m)
    with pytest.raises(ValueError, match="no path of the graph"):
        da.plot_path(nx.DiGraph(m.labels), ["t", "s"])


@pytest.mark.parametrize("stored", [float, str])  # GraphML keeps text
def test_a_street_map_is_drawn_at_its_coordinates(stored):
    g = nx.MultiDiGraph([(1, 2), (1, 2), (2, 3)], crs="epsg:4326")
    for n in g:
        g.nodes[n].update(x=stored(100 + n), y=stored(58 + n))
    ax = da.plot_path(g, [1, 2, 3])
    drawn = ax.collections[-1].get_offsets().tolist()
    assert drawn == [[101, 59], [102, 60], [103, 61]]
    assert ax.get_aspect() == pytest.approx(2)
    plt.close()


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
def test_any_name_is_drawn_as_text(kind):
    names = ["$a_$", "$5 or $6", ("a", 1, 2), frozenset({1}), 7, ""]
    ax = da.plot_path(nx.path_graph(names, kind), names)
    ax.figure.canvas.draw()
    assert [text.get_text() for text in ax.texts] == list(map(str, names))
    plt.close()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("table", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize(
    "name", ["cap_$5_$10", "$5 or $6", r"\$_$$", "_own"]
)
def test_a_table_of_results_is_drawn_as_text(name, table):
    rows = table({"method": [name], "k": [name], name: [1.0]})
    ax = da.plot_regret(rows, name)
    ax.legend(loc="upper left")  # a user may well draw it again
    with plt.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(picture := io.StringIO(), format="svg")
    assert picture.getvalue().count(f"{name}</text>") == 3
    plt.close()


@pytest.mark.parametrize("plot", [da.plot_cdf, da.plot_intervals])
def test_any_number_of_named_beliefs(plot):
    m, _ = diamond()
    named = {"today": m, "_b": m.select(m.labels[::-1]), 3: m + 1}
    ax = plot(named, item=("s", "u"))
    texts = [t.get_text() for t in ax.get_legend().get_texts()]
    assert [t.strip("\u200b") for t in texts] == ["today", "_b", "3"]
    assert ax.dataLim.x1 == pytest.approx(6, abs=0.2)
    for bad in {}, {"a": 3}:
        with pytest.raises(ValueError, match="one or more|m.'a'. must"):
            plot(bad)
    plt.close()


def test_a_frontier_is_drawn_under_its_criteria():
    front = da.frontier(*diamond(), "upper", da.Overrun(5))
    ax = da.plot_frontier(front, {"today": (6, 0.7)})
    assert ax.lines[0].get_xydata().ravel() == pytest.approx(
        [4.6, 0.6, 5.2, 0.4]
    )
    assert ax.lines[1].get_xydata().tolist() == [[6, 0.7]]
    assert ax.get_xlabel() == "upper expected cost"
    assert "Overrun" in ax.get_ylabel()
    renamed = front.rename(columns={"second": "risk"})
    assert da.plot_frontier(renamed).get_ylabel() == "risk"
    with pytest.raises(ValueError, match="must be a pair"):
        da.plot_frontier(front, {"today": 6})
    plt.close("all")
