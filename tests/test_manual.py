"""The manual's links lead somewhere, and its Python examples run."""

import re
import shutil

import pytest

from conftest import ROOT

FOLDERS = "docs", "config", "recsa", "training"
PAGES = [ROOT / "README.md", *(path for x in FOLDERS for path in sorted((ROOT / x).rglob("*.md")))]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in PAGES:
        text = re.sub(r"`[^`\n]*`", "code", page.read_text())
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", text):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.is_file() or (anchor and anchor not in anchors_of(target)):
                broken.append(f"{page.relative_to(ROOT)}: {link}")
    assert broken == []


@pytest.mark.parametrize("name", ["python.md", "runlength.md"])
def test_the_python_examples_run(name, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "config", tmp_path / "config")
    monkeypatch.chdir(tmp_path)
    code = "".join(
        re.findall(r"```python\n(.*?)```", (ROOT / "docs" / name).read_text(), re.DOTALL)
    )
    exec(code, {})
    printed = capsys.readouterr().out
    assert all(shown in printed for shown in re.findall(r"print\(.*\)  # (.*)", code))
