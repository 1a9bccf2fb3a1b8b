"""A Sphinx extension that drops nbdev's directives and unused scripts."""

from typing import Any

from docutils import nodes


def _tidy(app: Any, doctree: Any) -> None:
    for cell in list(doctree.findall(nodes.container)):
        if cell.get("nb_element") != "cell_code":
            continue
        source = next(cell.findall(nodes.literal_block))
        lines = source.astext().splitlines()
        code = "\n".join(
            x for x in lines if not x.startswith("#|")
        ).strip()
        if "#| hide" in lines or not code:
            cell.parent.remove(cell)
        else:
            source.rawsource = code
            source[:] = [nodes.Text(code)]


def _drop_thebe(
    app: Any, name: str, template: str, context: Any, _: Any
) -> None:
    """Jupyter Book adds Thebe's script twice, which is a script error.

    The book has no live cells, so it needs neither copy.
    """
    context["script_files"] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes}"
    ]


def setup(app: Any) -> dict[str, bool]:
    app.connect("doctree-read", _tidy)
    app.connect("html-page-context", _drop_thebe)
    return {"parallel_read_safe": True}
