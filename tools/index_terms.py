"""A Sphinx extension that indexes each page's use of a glossary term."""

import json
import re
from functools import cache
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms import SphinxTransform

ROOT = Path(__file__).parents[1]


@cache
def _terms() -> list[str]:
    glossary = ROOT / "nbs/reference/glossary.ipynb"
    cells = json.loads(glossary.read_text("utf-8"))["cells"]
    text = "".join(line for cell in cells for line in cell["source"])
    return re.findall(r"^\w.*", text.partition("{glossary}")[2], re.M)


@cache
def _chapters() -> list[str]:
    """The pages before the reference part: the chapters and recipes."""
    toc = (ROOT / "_toc.yml").read_text().partition("caption: Reference")
    return re.findall(r"nbs/\S+", toc[0])


def _words(paragraph: Any) -> str:
    """Its text without code, and the terms that it links to."""
    texts = paragraph.findall(nodes.Text)
    links = paragraph.findall(addnodes.pending_xref)
    return " ".join(
        [t for t in texts if not isinstance(t.parent, nodes.literal)]
        + [a["reftarget"] for a in links if a["reftype"] == "term"]
    )


class IndexTerms(SphinxTransform):
    """Lists a chapter under each term that it uses, at the first use."""

    default_priority = 700  # before Sphinx collects the index entries

    def apply(self, **_: Any) -> None:
        if self.env.docname not in _chapters():
            return
        title = next(self.document.findall(nodes.title)).astext()
        prose = {
            p: _words(p) for p in self.document.findall(nodes.paragraph)
        }
        for term in _terms():
            used = re.compile(rf"\b{re.escape(term)}(e?s)?\b", re.I).search
            if first := next((p for p in prose if used(prose[p])), None):
                anchor = nodes.make_id(f"index-{term}")
                entry = "single", f"{term}; {title}", anchor, "", None
                first[:0] = [
                    addnodes.index(entries=[entry]),
                    nodes.target(ids=[anchor]),
                ]


def setup(app: Any) -> dict[str, bool]:
    app.add_transform(IndexTerms)
    return {"parallel_read_safe": True}
