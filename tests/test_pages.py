"""The built book, in Chromium, with every outside request refused."""

import os
import re
import shutil
import subprocess
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

pytestmark = pytest.mark.browser

ROOT = Path(__file__).parent.parent
HTML = ROOT / "_build" / "html"
PAGES = [
    path.relative_to(ROOT).with_suffix(".html").as_posix()
    for path in sorted(ROOT.glob("nbs/**/*.ipynb"))
    if ".ipynb_checkpoints" not in path.parts
]
BLOCKS = (
    "pre, .output, div.math, div.math mjx-container, "
    ".pst-scrollable-table-container"
)


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *args):
        pass

    def end_headers(self):
        self.send_header("Cache-Control", "max-age=3600")
        super().end_headers()


@pytest.fixture(scope="module")
def site():
    assert HTML.is_dir(), "run `make book` first"
    handler = partial(Quiet, directory=HTML)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    assert path, "install Chromium, or set CHROMIUM to its path"
    with sync_playwright() as playwright:
        # Playwright could refuse requests too, but only with no cache.
        rules = "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        offline = f"--host-resolver-rules={rules}"
        yield playwright.chromium.launch(
            executable_path=path,
            args=["--disable-quic", "--no-proxy-server", offline],
        )


@pytest.fixture(scope="module")
def watched_tab(browser, site):
    """One tab for all pages, as a new one takes as long as a check."""
    tab, faults = browser.new_page(), []

    def note(request):
        if not request.url.startswith((site, "data:", "blob:")):
            faults.append(f"outside request: {request.url}")

    tab.on("request", note)
    tab.on("pageerror", lambda error: faults.append(str(error)))
    tab.on("response", lambda r: r.status >= 400 and faults.append(r.url))
    return tab, faults


@pytest.fixture
def page(watched_tab):
    """A tab that fails its test on a script error or a failed request."""
    tab, faults = watched_tab
    faults.clear()
    tab.set_viewport_size({"width": 1400, "height": 900})
    yield tab
    assert not faults


def each(page, selector, expression):
    return page.eval_on_selector_all(
        selector, f"all => all.map(e => {expression})"
    )


@pytest.mark.parametrize("name", [*PAGES, "genindex.html", "search.html"])
def test_page(page, site, name):
    page.goto(site + name)
    page.wait_for_function(
        "[...document.querySelectorAll('.math')]"
        ".every(e => e.querySelector('mjx-container'))"
    )
    assert not each(
        page, "mjx-merror, .stderr, .traceback", "e.textContent"
    )
    assert all(each(page, "img", "e.naturalWidth > 0"))
    for alt in each(page, ".cell_output img", "e.alt"):
        assert " " in alt, "a figure lacks alt text"

    assert "#|" not in page.text_content("body")
    for prose in each(page, "article p, article td", "e.textContent"):
        assert not re.search(r"\$|\{(prf|cite|eq)\b", prose)

    each(page, "details", "e.open = true")
    each(page, ".solution", "e.classList.remove('toggle-hidden')")
    wide = "e.scrollWidth > e.clientWidth + 2 ? e.textContent : ''"
    for width in 1400, 1200:
        page.set_viewport_size({"width": width, "height": 900})
        assert not any(each(page, BLOCKS, wide)), width

    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function(
        "document.documentElement.scrollWidth <= innerWidth", timeout=5000
    )

    for link in set(each(page, "a[href]", "e.href")):
        if link.startswith(site):
            url = urlsplit(link)
            target = HTML / unquote(url.path).lstrip("/")
            assert target.is_file(), link
            if url.fragment:
                assert f'id="{unquote(url.fragment)}"' in target.read_text(
                    "utf-8"
                ), link


def test_the_front_page_and_search(page, site):
    page.goto(site)
    page.wait_for_url("**/nbs/index.html")
    page.goto(site + "search.html?q=Monge")
    page.click("#search-results a[href*='lagrangian.html']")
    assert "A million intervals" in page.text_content("article h1")


def test_the_index_leads_from_a_term_to_its_chapters(page, site):
    page.goto(site + "nbs/background.html")
    page.click(".bd-sidebar-primary a[href$='genindex.html']")
    page.wait_for_url("**/genindex.html")
    unlinked = ".indextable td > ul > li:not(:has(> a))"
    assert not each(page, unlinked, "e.textContent"), "not in the glossary"
    page.click("a[href$='deadline.html#index-prune']")
    assert "against a deadline" in page.text_content("article h1")
    page.click("article a[href$='glossary.html#term-prune']")
    assert page.text_content("dt#term-prune").startswith("prune")


@pytest.mark.parametrize(
    "term, chapter",
    [("bound-da", "dp"), ("box", "background"), ("cvar", "cvar")],
)
def test_the_index_has_the_chapter_that_defines_a_term(
    page, site, term, chapter
):
    page.goto(site + "genindex.html")
    assert page.query_selector(f"a[href$='/{chapter}.html#index-{term}']")


def test_the_api_page_links_to_chapters_and_to_its_entries(page, site):
    page.goto(site + "nbs/reference/api.html")
    entries = "section > dl.py > dd"
    links = each(
        page, entries, "e.querySelector('.chapter-links a')?.href"
    )
    assert len(links) > 60 and all(links)
    entry = page.locator("[id='dabook.decide'] + dd")
    for name in "MassFunction", "Tail", "ShortestPath":
        assert entry.locator(f"a[href='#dabook.{name}']").count()
    entry.locator(".chapter-links a").first.click()
    page.wait_for_url("**/nbs/regret.html")


@pytest.mark.parametrize("width", [390, 1400])
def test_a_click_on_its_title_opens_that_solution(page, site, width):
    page.set_viewport_size({"width": width, "height": 900})
    page.goto(site + "nbs/regret.html")
    assert not page.query_selector(".solution > .admonition-title a")
    titles = page.locator(".solution > .admonition-title")
    titles.nth(1).click(position={"x": 70, "y": 15})
    titles.nth(2).click()
    hidden = each(page, ".solution", "e.matches('.toggle-hidden')")
    assert hidden == [True, False, False]


def test_what_scrolls_on_a_phone_says_so(page, site):
    page.goto(site + "nbs/beyond/representative.html")
    note = page.locator(".scroll-note:has(+ #equation-eq-power)")
    page.set_viewport_size({"width": 390, "height": 800})
    note.wait_for(state="visible")
    page.set_viewport_size({"width": 1400, "height": 900})
    note.wait_for(state="hidden")
    page.goto(site + "nbs/reference/limits.html")  # formulas in tables
    page.wait_for_selector("table mjx-container")
    page.set_viewport_size({"width": 1390, "height": 900})
    assert not page.locator(".scroll-note:visible").count()


def test_a_header_is_aligned_with_its_column(page, site):
    for name in "howto/pulp", "benchmarks/stages":
        page.goto(f"{site}nbs/{name}.html")
        cells = "article table :is(thead th, td)"
        assert (
            len({*each(page, cells, "getComputedStyle(e).textAlign")}) == 1
        )


def test_the_front_page_shows_a_configured_address(page, site, tmp_path):
    page.goto(site + "nbs/index.html")
    assert page.text_content("#install pre").strip() == "pip install ."
    (tmp_path / "nbs").mkdir()
    for name in "nbs/index.ipynb", "references.bib":
        shutil.copy(ROOT / name, tmp_path / name)
    (tmp_path / "tools").symlink_to(ROOT / "tools")
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: nbs/index")
    config = (ROOT / "_config.yml").read_text()
    config = config.replace("notebooks: cache", "notebooks: 'off'")
    (tmp_path / "_config.yml").write_text(config)
    address = "https://example.org/someone/book"
    subprocess.run(
        ["jupyter-book", "build", "--quiet", tmp_path],
        env=os.environ | {"BOOK_REPOSITORY": address},
        check=True,
    )
    html = (tmp_path / "_build/html/nbs/index.html").read_text("utf-8")
    assert f"pip install git+{address}\n" in re.sub("<.*?>", "", html)
    assert f'href="{address}/blob/main/nbs/index.ipynb' in html
