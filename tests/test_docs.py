"""The manual keeps up with the product."""

import re
from pathlib import Path

import pytest

from docs import fields
from server.languages import catalogue
from survey_forms.schema.fields import Group
from survey_forms.schema.survey import SURVEY

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


def field_names(group):
    for field in group.fields:
        yield field.name
        if isinstance(field, Group):
            yield from field_names(field)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_field_is_documented():
    assert text_of(fields.PAGE) == fields.page(), "Run python -m docs.fields"
    manual = text_of(fields.PAGE) + text_of(ROOT / "docs/methods.md")
    assert [name for name in field_names(SURVEY) if f"`{name}`" not in manual] == []


def test_the_readme_leads_to_every_page():
    assert [page.name for page in PAGES[1:] if page.relative_to(ROOT).as_posix() not in text_of(PAGES[0])] == []


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md", ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


@pytest.mark.parametrize("page", sorted((ROOT / "docs/es").glob("*.md")), ids=lambda page: page.name)
def test_the_spanish_guides_name_buttons_as_the_product_does(page):
    marked = re.findall(r"(?:[Tt]oque|[Uu]se|[Ee]n|como) \*+([^*]+)\*", text_of(page))
    words = " ".join(catalogue("es").values())
    assert marked and [name for each in marked for name in each.split(" › ") if name not in words] == []
