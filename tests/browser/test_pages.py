"""The pages in headless Chromium. `make browser-test` runs these; `make test` does not."""

import os
import random
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

import generators
import oracle
from conftest import EXAMPLE
from recsa.report.summary import Summary, index_page

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
PICTURE = "document.querySelector('canvas').toDataURL()"


@pytest.fixture(scope="module")
def browser():
    path = (
        os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    )
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def visit(browser):
    """Opens a file. The test fails on any console message, dialog or further request."""
    events = []

    def open_page(path, width=1200):
        page = browser.new_page(viewport={"width": width, "height": 800})
        url = Path(path).absolute().as_uri()
        page.route("**/*", lambda x: x.continue_() if x.request.url == url else x.abort())
        page.on("request", lambda request: request.url == url or events.append(request))
        for kind in ("console", "pageerror", "dialog"):
            page.on(kind, lambda event: events.append(event))
        page.goto(url)
        return page

    yield open_page
    assert not events


def changes_the_picture(page, action):
    before = page.evaluate(PICTURE)
    action()
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate(PICTURE) != before


@pytest.mark.parametrize("width", [1200, 380])
def test_the_controls_of_a_family_page(recsa, visit, width):
    recsa("align", EXAMPLE / "receptors.fasta", "--prosite", EXAMPLE / "patterns.dat", "--report")
    page = visit("receptors.report.html", width)
    assert "Bound in 14 of 15" in page.inner_text(".motif")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert changes_the_picture(page, lambda: page.select_option("#jump", "1"))
    assert page.inner_text("#status").startswith("PS00238: columns")
    assert changes_the_picture(page, lambda: page.click("[data-site='0']"))
    assert changes_the_picture(page, lambda: page.check("#order"))
    assert changes_the_picture(page, lambda: page.check("#fade"))
    assert changes_the_picture(page, lambda: page.fill("#find", "cannabinoid"))
    page.press("#find", "Enter")
    assert page.inner_text("#status").startswith("2 of 2: CNR1")
    page.hover("canvas", position={"x": 200, "y": 100})
    assert "conservation" in page.inner_text("#status")
    assert page.locator("#map rect title").count() == 14 + 8
    assert page.locator("#tree rect title").count() == 15 * 15


@pytest.mark.parametrize("count", [1, 2])
def test_names_stay_text(recsa, visit, count):
    name = "</script><img/src=x/onerror=alert(1)>"
    Path("f.fa").write_text("".join(f">{name}{k} <!-- {{{{x}}}}\nMGKS\n" for k in range(count)))
    recsa("align", "f.fa", "--pattern", "G-K", "--report")
    page = visit("f.report.html")
    page.fill("#find", "img")
    assert page.inner_text("#status") == f"1 of {count}: {name}0 <!-- {{{{x}}}}"
    assert page.locator("img").count() == 0


def test_the_last_of_ten_thousand_sequences_can_be_found(recsa, visit):
    rng = random.Random(1)
    parent = generators.sequence(rng, generators.AMINO_ACIDS, 60, 60)
    Path("f.fa").write_text(
        "".join(f">s{k}\n{generators.mutated(rng, parent, 0.1)}\n" for k in range(10_000))
    )
    recsa("align", "f.fa", "--report", "-o", "out.fa")
    page = visit("out.report.html")
    assert changes_the_picture(page, lambda: page.fill("#find", "s9999"))
    assert page.evaluate("viewer.scrollTop") > 160_000
    assert "80 of the 10000" in page.inner_text("#sampled")


def test_the_index_sorts_and_filters_with_failures_first(visit, tmp_path):
    rows = [Summary(f"f{k}", "done", k * 7 % 1000, note=f"bound PS{k % 9}") for k in range(1000)]
    (tmp_path / "index.html").write_text(
        index_page([*rows, Summary("<b>", "failed", note="empty")], None)
    )
    page = visit(tmp_path / "index.html")

    def shown(column):
        return page.locator(f"tbody tr:not([hidden]) td:nth-child({column})").all_text_contents()

    page.click("text=Sequences")
    page.click("text=Sequences")
    assert shown(1)[0] == "<b>"
    assert shown(2)[1:] == [str(k) for k in reversed(range(1000))]
    page.fill("#filter", "ps8")
    assert len(shown(1)) == 111


@pytest.mark.parametrize("width", [1200, 380])
def test_the_first_screen_has_what_is_shared_and_the_viewer_counts_in_the_reference(
    recsa, visit, width
):
    family = oracle.parse_fasta((EXAMPLE / "lysozymes.fasta").read_text())
    family["SACA3_HUMAN"] = (
        generators.sequence(random.Random(1), "GSPQ", 400, 400) + family["SACA3_HUMAN"]
    )
    generators.write_fasta("f.fa", family)
    Path("s.csv").write_text("sequence,position,label\nLYSC_CHICK,E53,<img/src=x>\n")
    recsa("align", "f.fa", "--sites", "s.csv", "--reference", "LYSC_CHICK", "--report")
    page = visit("f.report.html", width)
    tops = [page.locator(x).first.bounding_box()["y"] for x in ("#layout", ".sites", "#viewer")]
    assert tops == sorted(tops)
    assert width < 1200 or tops[-1] < 600
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert "LALBA_HUMAN (T52)" in page.inner_text(".sites")
    assert page.evaluate("viewer.scrollLeft") > 400 * 11
    page.fill("#position", "53")
    assert page.inner_text("#status").startswith("<img/src=x>: position 53 of LYSC_CHICK")
    page.check("#sparse")
    assert page.evaluate("viewer.scrollWidth") < 200 * 11
    assert changes_the_picture(page, lambda: page.fill("#position", "140"))
    assert page.locator("img").count() == 0
