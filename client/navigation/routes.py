"""Which screen a route shows, and which route shows a place in a survey.

A route is #/, #/device, #/help, #/sign-in, #/pair/CODE, #/moved/ADDRESS or #/s/SURVEY/SCREEN/ARGUMENTS.
It may end in ?FIELD.
"""

from __future__ import annotations

from browser import window

from client.platform.background import in_slices

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from client.platform.background import Screen
    from survey_forms.engine.addresses import Address

HOME = "#/"
_encode = window.encodeURIComponent

# Named and not imported, so that each module loads when its screen is first opened.
SCREENS = {
    "": "client.screens.survey_list.show",
    "device": "client.screens.device.show",
    "help": "client.screens.help.show",
    "sign-in": "client.screens.sign_in.show",
    "pair": "client.screens.sign_in.pair",
    "moved": "client.screens.moving.show",
}
SURVEY_SCREENS = {
    "": "client.screens.overview.show",
    "facility": "client.screens.building.facility",
    "structure": "client.screens.structure.show",
    "plan": "client.screens.building.plan",
    "condition": "client.screens.condition.show",
    "storeys": "client.screens.storeys.show_all",
    "storey": "client.screens.storeys.show_one",
    "element": "client.screens.element.show",
    "cracks": "client.screens.cracks.show_all",
    "crack": "client.screens.cracks.show_one",
    "observation": "client.screens.cracks.show_observation",
    "quick": "client.screens.quick.show",
    "round": "client.screens.round.show",
    "items": "client.screens.non_structural.show_all",
    "item": "client.screens.non_structural.show_one",
    "photos": "client.screens.photos.show_all",
    "photo": "client.screens.photos.show_one",
    "form": "client.screens.forms.show",
    "submit": "client.screens.submit.show",
    "team": "client.screens.team.show",
    "comments": "client.screens.comments.show",
    "conflicts": "client.screens.conflicts.show",
    "drawing": "client.tools.plan.editor.show",
    "marks": "client.tools.photo.editor.show",
}
# The survey's top-level keys, by the section that holds them. The rest belong to "facility".
_SECTIONS = {
    "structure": "structure",
    "site": "structure",
    "plan": "plan",
    "condition": "condition",
    "storeys": "storeys",
    "cracks": "cracks",
    "observations": "cracks",
    "earlier": "condition",
    "checklist": "items",
    "non_structural": "items",
    "photos": "photos",
    "forms": "forms",
}
_ITEM_SCREENS = {
    "storeys": "storey",
    "cracks": "crack",
    "observations": "observation",
    "non_structural": "item",
    "photos": "photo",
}
_loaded: dict[str, Callable[[Any], Any]] = {}


def load(name: str) -> Callable[[Any], Any]:
    if name not in _loaded:
        module, _dot, function = name.rpartition(".")
        _loaded[name] = getattr(__import__(module, {}, {}, [function]), function)
    return _loaded[name]


def load_later(view: Screen, names: list[str]) -> None:
    """While a screen is being read, so that the next tap does not wait for its code."""

    def steps() -> Iterator[None]:
        for name in names:
            load(name)
            yield

    in_slices(view, steps())


def survey_route(survey_id: str, *steps: str) -> str:
    return "/".join(["#/s", survey_id, *[_encode(step) for step in steps]])


def split(route: str) -> tuple[list[str], str]:
    """Its steps, and the field to go to."""
    path, _mark, field = route[2:].partition("?")
    try:
        return [window.decodeURIComponent(step) if "%" in step else step for step in path.split("/")], field
    except Exception:
        return [""], ""


def way_back(previous: str, steps: list[str], field: str) -> str:
    """The route to return to, for a screen that was reached from things to mend, a pin, a finding or the round."""
    if not (steps[2:] and (field or steps[3:])):
        return ""
    before = previous[2:].split("/")
    is_pin = before[2:3] == ["drawing"] and not before[4:] and steps[2] in ("crack", "observation")
    is_aside = (before[2:3] == ["round"] and steps[2] in ("crack", "observation", "photo")) or (
        before[2:3] == ["condition"] and steps[2] == "observation"
    )
    is_errand = before[2:] in (["submit"], ["comments"]) or is_pin or is_aside
    return previous if is_errand and before[:2] == steps[:2] else ""


def section_of(address: Address) -> str:
    return _SECTIONS.get(address[0], "facility")


def route_to(survey_id: str, address: Address) -> str:
    steps, rest = [section_of(address)], address[-1:]
    if address[0] == "forms" and len(address) > 1:
        steps, rest = ["form", *address[1:]], list(address[2:])[-1:]
    elif address[0] in _ITEM_SCREENS and len(address) > 1:
        steps, rest = [_ITEM_SCREENS[address[0]], address[1]], address[2:]
        if len(rest) > 1 and rest[0] == "elements":
            steps, rest = ["element", address[1], rest[1]], rest[2:]
        elif rest and rest[0] in ("outline_m", "courtyards"):
            steps = ["drawing", address[1]]
    return survey_route(survey_id, *steps) + ("?" + _encode(rest[0]) if rest else "")


def screen_of(name: str, survey: Any) -> str:
    """A quick survey has one screen in place of the sections."""
    is_quick = survey.get("scope") == "quick" and len(survey.get("storeys") or []) == 1
    if is_quick and name in ("facility", "structure", "plan", "storeys", "storey", "element", "condition"):
        return SURVEY_SCREENS["quick"]
    return SURVEY_SCREENS.get(name, SURVEY_SCREENS[""]) if is_quick or name != "quick" else SURVEY_SCREENS[""]


def item_address(screen: str, arguments: list[str]) -> list[str]:
    """The item that a screen is about, or nothing for a screen about a whole section."""
    if screen == "element":
        return ["storeys", *arguments[:1], "elements", *arguments[1:2]]
    if screen == "form":
        # A section, or a row of one of its repeats. A last, odd step is the question whose page to show.
        return ["forms", *arguments[: 3 if len(arguments) > 2 else 1]]
    if screen == "round":
        return arguments[:2]
    screen = {"drawing": "storey", "marks": "photo"}.get(screen, screen)
    lists = [name for name, shown in _ITEM_SCREENS.items() if shown == screen]
    return lists + arguments[:1] if lists else []
