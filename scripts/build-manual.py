#!/usr/bin/env python3
"""Build the manual as a site in target/site with mdBook, and follow each link of the built pages.

A page may link to a file of the repository outside docs/. That file is copied into the site,
and a folder gets a page that lists its files.
"""

import html
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

ROOT = Path(__file__).resolve().parent.parent
SITE = ROOT / "target" / "site"

# mdBook writes these pages itself, with links that suit a server.
GENERATED = {"404.html", "print.html", "toc.html"}


class Page(HTMLParser):
    """The links and the anchors of one page."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.links: list[str] = []
        self.anchors: set[str] = set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if value and name == "id":
                self.anchors.add(value)
            elif value and (tag, name) in {("a", "href"), ("img", "src")}:
                self.links.append(value)


def copy_folder(source: Path, target: Path) -> None:
    """Copy the files of a folder, and list them in an index."""
    target.mkdir(parents=True, exist_ok=True)
    items = []
    for path in sorted(source.iterdir()):
        if path.is_file():
            shutil.copyfile(path, target / path.name)
            items.append(f'<li><a href="{quote(path.name)}">{html.escape(path.name)}</a></li>')
        elif path.name != "__pycache__":
            copy_folder(path, target / path.name)
            items.append(f'<li><a href="{quote(path.name)}/">{html.escape(path.name)}/</a></li>')
    title = html.escape(source.relative_to(ROOT).as_posix())
    page = f"<!doctype html><title>{title}</title><h1>{title}</h1><ul>{''.join(items)}</ul>\n"
    (target / "index.html").write_text(page, encoding="utf-8")


def leads_somewhere(link: str, origin: Path, pages: dict[Path, Page]) -> bool:
    parts = urlsplit(link)
    if parts.scheme:
        return True
    target = (origin.parent / unquote(parts.path)).resolve() if parts.path else origin
    if target in pages:
        return not parts.fragment or unquote(parts.fragment) in pages[target].anchors
    if not target.is_relative_to(SITE):
        return False
    source = ROOT / target.relative_to(SITE)
    if source.is_dir():
        copy_folder(source, target)
        return True
    if source.is_file():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
    return target.is_file()


def main() -> int:
    shutil.rmtree(SITE, ignore_errors=True)
    subprocess.run(["mdbook", "build", str(ROOT)], check=True)
    built = sorted(path for path in (SITE / "docs").rglob("*.html") if path.name not in GENERATED)
    pages = {path: Page(path) for path in built}
    broken = [
        f"{path.name}: {link}"
        for path, page in pages.items()
        for link in page.links
        if not leads_somewhere(link, path, pages)
    ]
    print(*broken, f"{len(pages)} pages, {len(broken)} broken links", sep="\n")
    return int(bool(broken))


if __name__ == "__main__":
    sys.exit(main())
