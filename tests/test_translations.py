"""Every text in the source has a translation, and every translation has a use."""

import ast
from collections import defaultdict
from functools import cache
from pathlib import Path
from string import Formatter

import pytest
from babel.messages.extract import extract_from_file

from server.languages import TABLET_DOMAINS, TRANSLATIONS, catalogue
from survey_forms.i18n import LANGUAGES

ROOT = Path(__file__).parent.parent

pytestmark = pytest.mark.parametrize("language", [code for code in LANGUAGES if code != "en"])


def python_texts(path):
    """From the syntax tree, since Babel's own extractor passes over some calls in and beside f-strings."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        is_marked = isinstance(node, ast.Call) and getattr(node.func, "id", None) in ("_", "N_")
        if is_marked:
            assert not isinstance(node.args[0], ast.JoinedStr), f"{path}:{node.lineno} translates an f-string"
            choices = [node.args[0].body, node.args[0].orelse] if isinstance(node.args[0], ast.IfExp) else node.args[:1]
            yield from ((node.lineno, text.value) for text in choices if isinstance(text, ast.Constant))


def template_texts(path):
    found = extract_from_file("jinja2.ext:babel_extract", path, {"_": None}, options={"silent": "false"})
    return [(line, text) for line, text, *_ in found]


@cache
def texts_in(*packages):
    return {
        text: f"{path.relative_to(ROOT)}:{line}"
        for package in packages
        for pattern, extract in (("*.py", python_texts), ("*.html", template_texts))
        for path in (ROOT / package).rglob(pattern)
        for line, text in extract(path)
    }


def assert_none(lines):
    assert not lines, "\n" + "\n".join(sorted(lines))


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


def test_the_server_has_every_text(language):
    known = catalogue(language)
    assert_none([f"{place}: {text}" for text, place in texts_in("server").items() if text not in known])


def test_the_tablet_has_every_text(language):
    known = catalogue(language, TABLET_DOMAINS)
    assert_none([f"{place}: {text}" for text, place in texts_in("client", "survey_forms").items() if text not in known])


def test_translations_keep_their_placeholders(language):
    assert_none([text for text, ours in catalogue(language).items() if placeholders(text) != placeholders(ours)])


def test_no_translation_is_left_over(language):
    used = texts_in("server") | texts_in("client", "survey_forms")
    assert_none([text for text in catalogue(language) if text not in used])


def test_a_text_is_translated_in_one_place(language):
    homes = defaultdict(list)
    for path in (TRANSLATIONS / language).rglob("*.po"):
        for text in catalogue(language, (path.stem,)):
            homes[text].append(path.name)
    assert_none([f"{names}: {text}" for text, names in homes.items() if len(names) > 1])
