"""Making DOM nodes. Text always goes in as text, never as markup."""

from __future__ import annotations

from browser import aio, document

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine
    from typing import Any

    Node = Any

_create = document.createElement
_SIGNS = {"good": "✓ ", "warn": "! ", "bad": "✕ "}


def el(tag_name: str, classes: str = "", *children: Node, **attributes: str) -> Node:
    """Children are nodes, texts or None. In an attribute's name, `aria_label` means `aria-label` and `for_`, `for`."""
    node = _create(tag_name)
    if classes:
        node.className = classes
    if attributes:
        for name in attributes:
            node.setAttribute(name.rstrip("_").replace("_", "-"), attributes[name])
    if children:
        node.append(*[child for child in children if child is not None])
    return node


def fill(node: Node, *children: Node) -> None:
    node.replaceChildren(*[child for child in children if child is not None])


def run(coroutine: Coroutine[Any, Any, Any]) -> None:
    aio.run(coroutine)


def button(text: str, on_click: Callable[[], object], classes: str = "", **attributes: str) -> Node:
    node = el("button", classes, text, type="button", **attributes)
    node.bind("click", lambda _event: on_click())
    return node


def link(text: str, href: str, classes: str = "") -> Node:
    return el("a", classes, text, href=href)


def file_button(text: str, on_files: Callable[[list[Any]], object], classes: str = "", **attributes: str) -> Node:
    chooser = el("input", "unseen", type="file", **attributes)

    def chosen(_event: object) -> None:
        files = [chooser.files.item(index) for index in range(chooser.files.length)]
        # Or choosing a file of the same name again would not count as a change.
        chooser.value = ""
        if files:
            on_files(files)

    chooser.bind("change", chosen)
    return el("label", "button " + classes, text, chooser)


def notice(text: str, tone: str = "info", *more: Node) -> Node:
    return el("div", "notice " + tone, el("p", "", text), *more)


def tag(text: str, tone: str = "") -> Node:
    """A sign goes with each colour, for glare and for those who cannot tell them apart."""
    return el("span", "tag " + tone, _SIGNS.get(tone, "") + text)


def hint(text: str) -> Node:
    return el("p", "hint", text)


def card(title: str, *children: Node) -> Node:
    return el("section", "card", el("h2", "", title) if title else None, *children)


def actions(*children: Node) -> Node:
    return el("div", "actions", *children)


def row(href: str, title: str, detail: str = "", *tags: Node) -> Node:
    """One line of a list, all of it a link."""
    words = el("span", "words", el("strong", "", title), el("span", "hint", detail) if detail else None)
    return el("a", "row", words, el("span", "tags", *tags), href=href)
