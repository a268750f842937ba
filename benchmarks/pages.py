"""Time writing a family's page, opening it in headless Chromium and scrolling through it.

This needs the `browser` extra, and `chromium` on the path.
"""

import argparse
import shutil
import tempfile
import time
from functools import partial
from pathlib import Path

from playwright.sync_api import sync_playwright

from recsa.family import run_stages
from recsa.options import Settings
from recsa.prepare.family import prepare_family
from recsa.prepare.recipe import Recipe
from recsa.report.files import Results
from timing import fastest_times, print_table

FRAMES = 120
SCROLL = f"""async () => {{
    for (let k = 0; k < {FRAMES}; k++) {{
        viewer.scrollBy(20, viewer.scrollHeight / {FRAMES});
        await new Promise(requestAnimationFrame);
    }}
}}"""
PAINTED = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def in_browser(html: str) -> tuple[float, float]:
    """The seconds until the page is painted, and the frames a second while it scrolls."""
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as driver:
        (path := Path(scratch, "page.html")).write_text(html, "utf-8")
        page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        start = time.perf_counter()
        page.goto(path.as_uri())
        page.evaluate(PAINTED)
        opened = time.perf_counter()
        page.evaluate("viewer.scrollIntoView()")
        page.evaluate(SCROLL)
        return opened - start, FRAMES / (time.perf_counter() - opened)


def measure(path: Path, recipe: Recipe) -> tuple[str, ...]:
    outcome = run_stages(prepare_family(path, recipe), recipe)
    write = partial(Results(path.stem, outcome, []).content, "report.html")
    written, html = fastest_times({"page": write}, 3)["page"], str(write())
    opened, frames = in_browser(html)
    rows = outcome.alignment.rows
    shape = f"{len(rows):,} x {len(rows[0]):,}"
    return shape, f"{len(html) / 1e6:.2f}", f"{written:.2f}", f"{opened:.2f}", f"{frames:.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prosite", type=Path)
    parser.add_argument("families", type=Path, nargs="+")
    args = parser.parse_args()
    recipe = Recipe(Settings(prosite=args.prosite, learned_scores=False))
    header = "sequences x columns", "MB", "seconds to write", "seconds to open", "frames a second"
    print_table(header, (measure(path, recipe) for path in args.families))


if __name__ == "__main__":
    main()
