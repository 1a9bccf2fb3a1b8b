"""A Sphinx extension that links each page to its notebook on GitHub.

The book does not know where it is hosted. Whoever publishes it sets
BOOK_REPOSITORY to the repository's address, and BOOK_REVISION to a
branch or commit. Without the address, the pages have no such link,
and the front page says to install from a clone.
"""

import os
from typing import Any


def _add_buttons(app: Any, config: Any) -> None:
    if address := os.environ.get("BOOK_REPOSITORY"):
        config.html_theme_options |= {
            "repository_url": address,
            "repository_branch": os.environ.get("BOOK_REVISION", "main"),
            "repository_provider": "github",
            "use_repository_button": True,
            "use_source_button": True,
        }


def _show_address(app: Any, name: str, source: list[str]) -> None:
    address = os.environ.get("BOOK_REPOSITORY")
    if address and name == app.config.root_doc:
        source[0] = (
            source[0]
            .replace(
                "run this in a clone of the repository:",
                f"install from [the repository]({address}):",
            )
            .replace(r"pip install .\n", rf"pip install git+{address}\n")
        )


def setup(app: Any) -> dict[str, bool]:
    app.connect("config-inited", _add_buttons)
    app.connect("source-read", _show_address)
    return {"parallel_read_safe": True}
