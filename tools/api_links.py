"""A Sphinx extension that links the API page and the chapters.

Each entry links to the chapter that teaches it and to the page that
defines it. Each public name in running text links to its entry.
"""

import inspect
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms import SphinxTransform

import dabook

# A name that is not listed is taught where it is defined.
CHAPTERS = {
    "background": "MassFunction belief_of plausibility_of",
    "regret": "decide Decision regret ShortestPath Choice Hurwicz "
    "expected_cost jaccard jousselme diamond",
    "theorem": "one_point_bound",
    "dp": "compress Compression",
    "online": "accumulate",
    "beyond/cvar": "Tail",
    "portfolio": "LinearProgram Blend",
    "beyond/deadline": "Overrun route Route",
    "beyond/chance": "Constrained Knapsack",
    "decisions/comparing": "evaluate ranked frontier undominated",
    "beyond/flights": "Assignment",
    "beyond/recourse": "TwoStage",
    "beyond/representative": "power_system",
    "sums/certificates": "overrun",
    "beliefs/sources": "dempster Fusion conjunctive Conjunction discount",
    "howto/data": "from_observations from_wide from_frame read_csv "
    "write_csv from_dict",
    "howto/model": "BinaryProgram",
    "howto/pulp": "read_model read_excel outcomes plot_cdf plot_frontier",
    "howto/stages": "read_smps",
    "howto/salesman": "Problem",
}
_TAUGHT = {n: p for p, names in CHAPTERS.items() for n in names.split()}
_NAMES = {*dabook.__all__} - {"regret"}  # which is also an attribute
_TYPES = re.compile(
    rf"\b({'|'.join(name for name in _NAMES if name[0].isupper())})\b"
)


def _add_pages(
    app: Any, what: str, name: str, thing: Any, _: Any, lines: list[str]
) -> None:
    if what not in ("class", "exception", "function"):
        return
    header = Path(inspect.getfile(thing)).read_text("utf-8").split("\n")[0]
    (page,) = re.findall(r"nbs/(\S+)\.ipynb", header)
    text = f"Defined in :doc:`/nbs/{page}`."
    if chapter := _TAUGHT.get(name.rpartition(".")[2]):
        text = f"Taught in :doc:`/nbs/{chapter}`. {text}"
    place = lines.index("") if "" in lines else len(lines)
    block = ".. container:: chapter-links", "", f"   {text}"
    lines[place:place] = "", *block, ""


def _link(name: str, text: Any) -> Any:
    return addnodes.pending_xref(
        "", text, refdomain="py", reftype="obj", reftarget=f"dabook.{name}"
    )


def _in_running_text(node: Any) -> bool:
    closed = nodes.title, nodes.reference, addnodes.pending_xref
    while node := node.parent:
        if isinstance(node, (*closed, addnodes.desc_signature)):
            return False
    return True


class LinkNames(SphinxTransform):
    """Links a name in backquotes, and a type in a list of parameters."""

    default_priority = 700

    def apply(self, **_: Any) -> None:
        kinds = nodes.literal, nodes.title_reference, nodes.emphasis
        found = self.document.findall(lambda n: isinstance(n, kinds))
        for node in [*filter(_in_running_text, found)]:
            text = node.astext()
            if f"benchmark is named {text}." in node.parent.astext():
                continue
            if not isinstance(node, nodes.emphasis):
                if (name := text.partition("(")[0]) in _NAMES:
                    node.replace_self(_link(name, node.deepcopy()))
            elif self.env.docname.endswith("/api"):
                node[:] = [
                    _link(part, nodes.Text(part))
                    if i % 2
                    else nodes.Text(part)
                    for i, part in enumerate(_TYPES.split(text))
                ]


def setup(app: Any) -> dict[str, bool]:
    app.connect("autodoc-process-docstring", _add_pages, priority=600)
    app.add_transform(LinkNames)
    return {"parallel_read_safe": True}
