"""A Sphinx extension that indexes each page's use of a glossary term."""

from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms import SphinxTransform


class IndexTerms(SphinxTransform):
    """Lists a page under each term that it links, at the first link."""

    default_priority = 700  # before Sphinx collects the index entries

    def apply(self, **_: Any) -> None:
        if self.env.docname.endswith("/glossary"):
            return
        first: dict[str, Any] = {}
        for link in self.document.findall(addnodes.pending_xref):
            if link["reftype"] == "term":
                first.setdefault(link["reftarget"], link)
        for term, link in first.items():
            title = next(self.document.findall(nodes.title)).astext()
            anchor = nodes.make_id(f"index-{term}")
            entry = "single", f"{term}; {title}", anchor, "", None
            link.parent.insert(
                link.parent.index(link),
                [
                    addnodes.index(entries=[entry]),
                    nodes.target(ids=[anchor]),
                ],
            )


def setup(app: Any) -> dict[str, bool]:
    app.add_transform(IndexTerms)
    return {"parallel_read_safe": True}
