"""The pages in headless Chromium. `make browser-test` runs these; `make test` does not."""

import os
import random
import re
import shutil
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import sync_playwright

import generators
import oracle
from conftest import EXAMPLE
from recsa.report.summary import Summary, index_page
from running import elsewhere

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

    def open_page(path, width=1200, others=()):
        page = browser.new_page(viewport={"width": width, "height": 800})
        url = Path(path).absolute().as_uri()
        allowed = url, *(Path(x).absolute().as_uri() for x in others)
        page.route("**/*", lambda x: x.continue_() if x.request.url in allowed else x.abort())
        page.on("request", lambda request: request.url in allowed or events.append(request))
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


@pytest.fixture
def lysozymes(recsa):
    """A page with many rows, sparse columns, a site and a variant."""
    rng = random.Random(1)
    family = oracle.parse_fasta((EXAMPLE / "lysozymes.fasta").read_text())
    chick = family["LYSC_CHICK"]
    family |= {f"s{k}": generators.mutated(rng, chick[18:], 0.1) for k in range(60)}
    generators.write_fasta("f.fa", family)
    options = "--reference", "LYSC_CHICK", "--sites", "E53,D70N", "--report", "--residues"
    assert recsa("align", "f.fa", *options, "--conservation", "-o", "o.fa")[0] == 0
    return oracle.parse_fasta(Path("o.fa").read_text())


def settle(page):
    page.wait_for_timeout(300)


def downloaded(page, name):
    with page.expect_download() as download:
        page.click(f"[data-download='{name}']")
    return Path(download.value.path()).read_text()


def test_the_keyboard_reads_out_residues_with_the_status_in_view(visit, lysozymes):
    page, names = visit("o.report.html"), list(lysozymes)
    page.fill("#position", "53")
    page.fill("#find", "LYSC_CHICK")
    page.focus("#viewer")
    assert changes_the_picture(page, lambda: page.keyboard.press("ArrowLeft"))
    page.keyboard.press("ArrowRight")
    assert page.inner_text("#status").startswith("LYSC_CHICK · E53, confidence")
    for _ in names:
        page.keyboard.press("ArrowDown")
    assert page.inner_text("#status").startswith(f"{names[-1]} · E")
    status, viewer = (page.locator(x).bounding_box() for x in ("#status", "#viewer"))
    assert viewer["y"] + viewer["height"] - 25 < status["y"] <= 800.5 - status["height"]
    assert page.get_attribute("#status", "aria-live") == "polite"
    page.keyboard.press("End")
    assert f"column {len(lysozymes[names[0]])}," in page.inner_text("#status")


def test_the_read_out_follows_the_wheel(visit, lysozymes):
    page = visit("o.report.html")
    page.hover("canvas", position={"x": 400, "y": 110})
    name = page.inner_text("#status").split()[0]
    page.mouse.wheel(0, 170)
    settle(page)
    assert (
        page.inner_text("#status").split()[0] == list(lysozymes)[list(lysozymes).index(name) + 10]
    )


def test_the_view_the_rows_and_the_tables_can_be_taken_away(visit, lysozymes):
    page = visit("o.report.html")
    for name in ("residues.tsv", "conservation.tsv"):
        assert downloaded(page, name) == Path(f"o.{name}").read_text()
    assert oracle.parse_fasta(downloaded(page, "rows.fasta")) == lysozymes
    page.check("#sparse")
    page.check("#order")
    text = downloaded(page, "rows.fasta")
    assert "without the sparse columns" in text
    rows, columns = oracle.parse_fasta(text), zip(*lysozymes.values(), strict=True)
    full = [k for k, column in enumerate(columns) if 2 * column.count("-") <= len(column)]
    assert rows == {name: "".join(row[k] for k in full) for name, row in lysozymes.items()}
    assert list(rows) != list(lysozymes)
    page.evaluate("viewer.scrollLeft = 0")
    drawn = "".join(x.text or "" for x in ElementTree.fromstring(downloaded(page, "view.svg")))
    assert next(iter(rows)) in drawn
    assert next(iter(rows.values()))[:60].replace("-", "") in drawn


def test_the_address_keeps_the_view_through_a_reload_and_back(visit, lysozymes):
    Path("other.html").write_text("<p>Elsewhere")
    page = visit("o.report.html", others=["other.html"])
    for control in ("#sparse", "#order", "#fade"):
        page.check(control)
    page.fill("#position", "120")
    page.evaluate("viewer.scrollTo(220, 170)")
    settle(page)
    picture = page.evaluate(PICTURE)

    def leave_and_go_back():
        page.goto(Path("other.html").absolute().as_uri())
        page.go_back()

    for action in (page.reload, leave_and_go_back):
        action()
        settle(page)
        assert (page.is_checked("#sparse"), page.input_value("#position")) == (True, "120")
        assert page.evaluate(PICTURE) == picture
    assert changes_the_picture(page, lambda: page.evaluate("location.hash = 'position=53'"))
    assert not page.is_checked("#sparse")


def test_printing_has_every_residue(visit, lysozymes):
    page = visit("o.report.html")
    page.emulate_media(media="print")
    settle(page)
    texts = page.evaluate(
        "[...document.querySelectorAll('#printed text')].map((x) => x.textContent)"
    )
    assert Counter(filter(str.isalpha, (x for x in texts if len(x) == 1))) == Counter(
        "".join(lysozymes.values()).replace("-", "")
    )
    assert (page.is_visible("#printed"), page.is_visible("#viewer")) == (True, False)
    assert page.evaluate("document.documentElement.scrollWidth") <= 1200


def test_hidden_columns_are_marked_and_a_typed_position_leaves_them_hidden(visit, lysozymes):
    page = visit("o.report.html")
    assert "#2166ac" not in downloaded(page, "view.svg")
    page.check("#sparse")
    assert "columns are hidden" in page.inner_text("#status")
    page.fill("#position", "5")
    assert page.is_checked("#sparse")
    assert page.inner_text("#status").startswith("position 5 of LYSC_CHICK")
    assert "hidden columns" in page.inner_text("#status")
    assert "#2166ac" in downloaded(page, "view.svg")


def test_a_phone_shows_who_differs_and_who_has_a_variant(visit, lysozymes):
    page = visit("o.report.html", 360)
    for cell in page.locator(".sites td.wide").all():
        edges = cell.bounding_box()
        assert 0 <= edges["x"] < edges["x"] + edges["width"] <= 360
    assert "of 9" in page.inner_text("#variants")


def test_the_menu_describes_motifs_and_further_copies_are_explained(recsa, visit):
    family = oracle.parse_fasta((EXAMPLE / "flavodoxins.fasta").read_text())
    generators.write_fasta("f.fa", {name: 2 * family[name] for name in list(family)[:6]})
    recsa("align", "f.fa", "--prosite", EXAMPLE / "patterns.dat", "--report")
    page = visit("f.report.html", 600)
    options = page.locator("#jump option").all_text_contents()
    assert any(re.match(r"\w+#2\S*: \w", option) for option in options)
    assert "#2 is the second copy" in page.inner_text("body")
    for _ in range(2):
        page.evaluate("viewer.scrollLeft = 0")
        page.select_option("#jump", index=len(options) - 1)
        assert (page.input_value("#jump"), page.evaluate("viewer.scrollLeft") > 0) == ("", True)
    page.focus("#jump")
    for _ in range(2):
        page.keyboard.press("ArrowDown")
    assert page.inner_text("#status").split(": ")[0] == options[2].split(": ")[0]


def test_the_workflows_page_links_to_its_files_and_the_index(visit, tmp_path):
    assert elsewhere(tmp_path, f"families={EXAMPLE / 'lysozymes.fasta'}", "prosite=none")[0] == 0
    folder = tmp_path / "results" / "lysozymes"
    page = visit(folder / "report.html", others=[tmp_path / "results" / "index.html"])
    links = {x.get_attribute("href") for x in page.locator("p.beside a").all()}
    assert {"alignment.fasta", "residues.tsv"} < links
    assert all((folder / link).exists() for link in links)
    page.click("text=All families")
    assert page.inner_text("h1") == "Families"


def test_the_index_brings_the_families_that_need_a_look_to_the_top(visit, tmp_path):
    fine = {"differing": 0, "unrelated": 0, "confidence": "0.95", "warnings": 0}
    flags = {
        "Differ": {"differing": 2},
        "Unrelated": {"unrelated": 1},
        "Confidence": {"confidence": "0.31"},
        "Warnings": {"warnings": 1, "warning": "odd"},
    }
    rows = [Summary(name, "done", **fine | own) for name, own in ({"a": {}} | flags).items()]
    (tmp_path / "index.html").write_text(index_page(rows, None))
    page = visit(tmp_path / "index.html")
    assert "4 need a look" in page.inner_text("body")
    for name in flags:
        page.click(f"th >> text={name}")
        assert page.inner_text("tbody td") == name
    page.check("#flagged")
    page.reload()
    assert page.inner_text("tbody td") == "Warnings"
    assert page.locator("tbody tr:not([hidden])").count() == page.locator(".flag").count() == 4
