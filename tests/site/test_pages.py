"""Every page of the built site, in a browser the width of a phone."""

import re
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from aoi_book.pages import contents
from playwright.sync_api import expect

NUMBERS = {name: number for name, number, _ in contents(Path(__file__).parents[2])}
PHONE = {"width": 390, "height": 844}

INSPECT = r"""async () => {
  await window.MathJax?.startup?.promise;
  document.querySelectorAll("article details").forEach((folded) => (folded.open = true));
  document.body.offsetWidth;  // lay out, so that the fonts of the unfolded parts are requested
  await document.fonts.ready;
  const all = (selector) => [...document.querySelectorAll(selector)];
  const prose = document.querySelector("article").cloneNode(true);
  prose.querySelectorAll("pre, code, script, style, .math, .cell_output .text_html")
    .forEach((part) => part.remove());
  return {
    "maths not rendered": all(".math:not(:has(mjx-container))").map((e) => e.textContent),
    "bad maths": all("mjx-merror, mjx-assistive-mml [mathcolor=red]").map((e) => e.textContent),
    "raw markup": prose.textContent.match(/.*(\$|\\[a-zA-Z]{2,}|:::|```).*/g) ?? [],
    "broken images": all("article img[src]").filter((e) => !e.naturalWidth).map((e) => e.alt),
    "sideways scroll": Math.max(0, document.documentElement.scrollWidth - innerWidth),
    "inline maths cut off": all("article span.math mjx-math")
      .filter((e) => !e.closest("table") && e.getBoundingClientRect().right > innerWidth)
      .map((e) => e.parentElement.textContent),
  };
}"""


class Handler(SimpleHTTPRequestHandler):
    """Serves a folder under the server's `prefix`, and nothing outside it."""

    def do_GET(self):
        if self.path.startswith(self.server.prefix):
            self.path = "/" + self.path.removeprefix(self.server.prefix)
            super().do_GET()
        else:
            self.send_error(404)

    def log_message(self, *args):
        pass


@pytest.fixture(scope="module", params=["/", "/course/aoi/", "file"], ids=["root", "sub", "file"])
def base(request, site):
    if request.param == "file":
        yield site.as_uri() + "/"
        return
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=site)) as server:
        server.prefix = request.param
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}{server.prefix}"
        server.shutdown()


@contextmanager
def watched(browser, base):
    """A phone-sized page and a list of its errors. Requests outside `base` are stopped."""
    problems = []

    def refuse(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    with browser.new_context(viewport=PHONE) as context:
        page = context.new_page()
        page.route(re.compile(f"^(?!{re.escape(base)}|blob:|data:)"), refuse)
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        yield page, problems


def faults(page):
    return {kind: found for kind, found in page.evaluate(INSPECT).items() if found}


@pytest.mark.parametrize("name", NUMBERS)
def test_page_is_self_contained_and_fits_a_phone(browser, base, name):
    with watched(browser, base) as (page, problems):
        page.goto(f"{base}book/{name}.html")
        assert faults(page) == {}
        assert problems == []


def test_the_inspection_finds_planted_faults(browser, site):
    with watched(browser, site.as_uri()) as (page, problems):
        page.goto((site / "book" / "01-age-of-information.html").as_uri())
        page.evaluate(
            r"""async () => {
              await MathJax.startup.promise;
              const add = (html) =>
                document.querySelector("article").insertAdjacentHTML("beforeend", html);
              add('<span class="math">\\(\\nosuchmacro\\)</span>');
              add(`<span class="math">\\(${"x+".repeat(60)}x\\)</span>`);
              await MathJax.typesetPromise();
              add('<span class="math">y</span><p>$z$</p>');
              document.body.style.minWidth = "500px";
              await fetch("http://127.0.0.1/stopped-before-it-is-sent").catch(() => {});
            }"""
        )
        assert set(faults(page)) == set(page.evaluate(INSPECT)) - {"broken images"}
        assert any(problem.startswith("outside request") for problem in problems)


def test_the_front_door_leads_to_the_phone_menu_and_a_chapter(browser, base):
    with watched(browser, base) as (page, problems):
        page.goto(f"{base}index.html", wait_until="commit")
        page.wait_for_url("**/book/index.html")
        link = page.locator(".bd-docs-nav a[href='02-the-system.html']")
        expect(link).not_to_be_in_viewport()
        page.locator("button.primary-toggle:visible").click()
        expect(link).to_be_in_viewport()
        link.click()
        page.wait_for_url("**/book/02-the-system.html")
        assert problems == []


def test_search_finds_a_chapter(browser, base):
    with watched(browser, base) as (page, problems):
        page.goto(f"{base}search.html?q=Palm")
        expect(page.locator("ul.search a[href*='08-palm-inversion']").first).to_be_visible()
        assert problems == []


@pytest.mark.parametrize("name", NUMBERS)
def test_page_is_light_and_has_its_explorer(site, name):
    html = (site / "book" / f"{name}.html").read_text("utf-8")
    assert len(html.encode()) < 1_500_000
    assert "application/vnd.jupyter.widget" not in html
    if name == "index" or NUMBERS[name].isdigit():
        assert "aoi-explorer" in html
