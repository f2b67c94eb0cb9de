import ast

import pytest

from server.tablet.bundle import Module, launch_modules, read_modules
from server.tablet.interpreter import shorten_start
from server.tablet.release import INDEX, WORKER, brython_script, build_release
from server.tablet.stripping import strip

BUILT_INTO_BRYTHON = {"browser", "browser.aio", "javascript"}
# Anything else of `browser`, such as `timer` or `svg`, is a module of Brython's standard library, or is cut out.
NAMES_IN_BROWSER = {"aio", "bind", "console", "document", "window", "DOMEvent", "DOMNode"}


def foreign_imports(source, known):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name not in known)
        elif isinstance(node, ast.ImportFrom) and node.module == "browser":
            yield from (f"browser.{alias.name}" for alias in node.names if alias.name not in NAMES_IN_BROWSER)
        elif isinstance(node, ast.ImportFrom) and node.module not in known:
            yield node.module


def test_no_module_imports_the_standard_library_even_inside_a_function():
    modules = read_modules()
    known = BUILT_INTO_BRYTHON | set(modules)
    assert {name: found for name in modules if (found := list(foreign_imports(modules[name].source, known)))} == {}


def test_a_foreign_import_would_be_noticed():
    source = "def later():\n    import json\n    from math import pi\n    from browser import timer, window"
    assert list(foreign_imports(source, BUILT_INTO_BRYTHON)) == ["json", "math", "browser.timer"]


@pytest.mark.parametrize(
    ("source", "stripped"),
    [
        ('"""Text."""\nfrom __future__ import annotations\nx: int = 1  # Why.\ny: int', "x = 1"),
        ("TYPE_CHECKING = False\nif TYPE_CHECKING:\n    from typing import Any\nz = 2", "z = 2"),
        ("if TYPE_CHECKING:\n    Base = Protocol\nelse:\n    Base = object", "Base = object"),
        ('class A:\n    """Text."""\n    size: int', "class A:\n pass"),
        ("async def f(a: int, *b: str, c: X = 1) -> Y: ...", "async def f(a, *b, c=1):\n pass"),
        ("try:\n    f()\nfinally:\n    ...", "try:\n f()\nfinally:\n pass"),
        ("if a:\n    if b:\n        c = '''x\n    y'''", "if a:\n if b:\n  c = 'x\\n    y'"),
        ("name = f'{a!r:>{width}} ñ'", "name = f'{a!r:>{width}} ñ'"),
    ],
)
def test_stripping_leaves_only_what_runs(source, stripped):
    assert strip(source) == stripped


def test_a_release_depends_on_its_content_alone():
    first, same, other = (build_release({"client.main": Module(source)}) for source in ("x = 1", "x = 1", "x = 2"))
    assert first == same
    changed = {name.split(".")[0] for name in other if other[name] != first.get(name)}
    assert changed == {"bundle", "compiled", INDEX.split(".")[0], WORKER.split(".")[0]}


def test_a_launch_takes_what_is_imported_at_the_top_level_and_no_more():
    modules = {
        "client": Module("", is_package=True),
        "client.main": Module("from browser import window\nfrom client import a, b\ndef f():\n from client.d import x"),
        "client.a": Module("from client.c import x"),
        **{f"client.{name}": Module("x = 1") for name in "bcd"},
    }
    assert launch_modules(modules) == ["client", "client.a", "client.b", "client.c", "client.main"]


def test_brython_is_served_with_a_few_lines_cut_and_another_version_is_refused():
    [served] = [asset.content for name, asset in build_release({}).items() if name.startswith("brython.")]
    assert b"Intl." not in served and b"'ABBR'" not in served and b"DOMContentLoaded" not in served
    assert len(brython_script()) - len(served) < 2000
    with pytest.raises(ValueError, match="pinned version"):
        shorten_start(served)


def test_no_comprehension_awaits():
    """Brython loses its stack of frames there."""
    kinds = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
    for name, module in read_modules().items():
        comprehensions = [node for node in ast.walk(ast.parse(module.source)) if isinstance(node, kinds)]
        assert not [1 for each in comprehensions for node in ast.walk(each) if isinstance(node, ast.Await)], name
