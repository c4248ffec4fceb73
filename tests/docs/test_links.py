"""Relative links lead somewhere, and every page can be reached."""

import re

import pytest

from installation import PREFIX, ROOT
from pages import PAGES, prose_of


def links_of(page):
    prose = re.sub(r"`[^`]*`", "code", prose_of(page))
    return [link for link in re.findall(r"\]\(([^)\s]+)\)", prose)
            if not re.match(r"\w+:", link)]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.parametrize("home", [ROOT, PREFIX / "share/doc/proxmesh"],
                         ids=["source", "installed"])
def test_links(page, home):
    page = home / page.relative_to(ROOT)
    for link in links_of(page):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors_of(target), link


def test_the_readme_lists_every_page():
    listed = {ROOT / link.partition("#")[0]
              for link in links_of(ROOT / "README.md")}
    assert set(ROOT.glob("docs/*.md")) - listed == set()
