"""The users' guides as HTML. Their one source is the manual, of which a wheel carries these pages and pictures."""

import re
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt

_PACKAGED = Path(__file__).parent / "manual"
MANUAL = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[1] / "docs"
IMAGES = MANUAL / "images"
FIELD_GUIDE = {"es": "es/guia-de-terreno.md", "en": "field-guide.md"}
SUPERVISOR_GUIDE = {"es": "es/guia-del-supervisor.md", "en": "supervisor-guide.md"}

_IMAGE = re.compile(r"\]\((?:\.\./)?images/([\w-]+\.webp)\)")
_LINK_IN_THE_MANUAL = re.compile(r"(?<!!)\[([^\]]+)\]\((?!https:)[^)]*\)")


def _source(page: str) -> str:
    return (MANUAL / page).read_text(encoding="utf-8")


def images_of(page: str) -> list[str]:
    return _IMAGE.findall(_source(page))


@cache
def guide_html(page: str, images_at: str = "") -> str:
    """Without its title. A link to another page of the manual leaves its words."""
    text = _LINK_IN_THE_MANUAL.sub(r"\1", _source(page).partition("\n")[2])
    return str(MarkdownIt("js-default").render(_IMAGE.sub(lambda image: f"]({images_at}{image[1]})", text)))
