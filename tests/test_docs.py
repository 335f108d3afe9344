"""The manual holds together: its links lead somewhere, and no page, image or setting is left out."""

import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt

from gaitweb.jobs.models import Queue

ROOT = Path(__file__).resolve().parents[1]
README, DOCS = ROOT / "README.md", ROOT / "docs"
PAGES = [README, *sorted(DOCS.rglob("*.md"))]
SOURCES = ("analysis", "benchmarks", "faults", "frontend", "gaitweb", "uploads", "validation")


@cache
def tokens_of(page):
    return MarkdownIt().enable("table").parse(page.read_text())


def links_of(page):
    """The file and the anchor of each relative link and image."""
    for token in tokens_of(page):
        for child in token.children or ():
            address = urlsplit(child.attrs.get("href") or child.attrs.get("src") or "")
            if child.type in ("link_open", "image") and not address.scheme:
                yield (page.parent / unquote(address.path)).resolve() if address.path else page, address.fragment


def anchors_of(page):
    """As GitHub makes them of the headings."""
    tokens = tokens_of(page)
    headings = [tokens[at + 1].content for at, token in enumerate(tokens) if token.type == "heading_open"]
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def settings_in(files):
    """A setting that every queue has counts once, as the manual writes it."""
    text = "\n".join(file.read_text() for file in files)
    text = re.sub(r'per_queue\(\s*"', "GAITWEB_<QUEUE>_", text)
    text = re.sub(f"GAITWEB_({'|'.join(Queue.values).upper()})_", "GAITWEB_<QUEUE>_", text)
    return set(re.findall(r"GAITWEB_(?:<QUEUE>_)?[A-Z][A-Z0-9_]+", text))


def test_every_link_leads_to_a_file_and_a_heading():
    broken = [
        f"{page.name}: {file.name}#{anchor}"
        for page in PAGES
        for file, anchor in links_of(page)
        if not file.exists() or (anchor and anchor not in anchors_of(file))
    ]
    assert broken == []


def test_every_image_is_shown():
    shown = {file for page in PAGES for file, _ in links_of(page) if file.suffix == ".png"}
    assert shown == set(DOCS.rglob("*.png"))


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[[^]]+\]\((docs/[^)]+)\)", README.read_text().partition("\n## Manual")[2], re.MULTILINE)
    assert sorted(ROOT / page for page in listed) == PAGES[1:]


def test_the_manual_has_every_setting_and_no_other():
    read = settings_in(file for source in SOURCES for file in (ROOT / source).rglob("*.py"))
    documented = settings_in(PAGES)
    assert read - documented == set()
    assert documented - read - settings_in([ROOT / "docker-compose.yml"]) == set()
