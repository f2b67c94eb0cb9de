"""The structure and the site. What is known of other blocks is offered, and never filled in."""

from __future__ import annotations

from client.platform.dom import button, card, el, fill, hint, notice, run
from client.screens.sections import section
from client.widgets.form import SurveyForm
from survey_forms.checks.agreement import register_problems
from survey_forms.domain.materials import gets_indices
from survey_forms.domain.sites import materials_offer, registered_site, site_offer
from survey_forms.engine.addresses import get
from survey_forms.engine.describing import values_text
from survey_forms.i18n import _
from survey_forms.schema.building import SOURCE_FIELDS, STRUCTURE
from survey_forms.schema.site import SITE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.schema.fields import Field, Group
    from survey_forms.types.problems import Problem
    from survey_forms.types.survey import Record, SurveyDocument


class StructureForm(SurveyForm):
    """A value that starts as unknown can be typed at once. Its box goes only on a tap that says so."""

    def __init__(self, view: View, on_edit: Callable[[str], object]) -> None:
        self._tapped: set[str] = set()
        SurveyForm.__init__(self, view, ["structure"], on_edit=on_edit)

    def present(self, field: Field, record: Record) -> Field | None:
        if field.name == "signs" and record.get("signs") is None and "signs" not in self._tapped:
            # A full survey finds these from its elements. They show only where a quick one left them.
            return None
        source = SOURCE_FIELDS.get(field.name)
        is_open = source and source not in self._tapped
        return SurveyForm.present(self, field, {**record, str(source): None} if is_open else record)

    def write(self, name: str, value: Any) -> None:
        self._tapped.add(name)
        SurveyForm.write(self, name, value)
        source = SOURCE_FIELDS.get(name)
        if source and value is not None and self.record().get(source) == "unknown":
            SurveyForm.write(self, source, None)
            self._show_values()


class SiteForm(SurveyForm):
    def problems(self) -> list[Problem]:
        return SurveyForm.problems(self) + site_doubts(self._view)


def site_doubts(view: View) -> list[Problem]:
    """An assignment leaves the tablet once it is done. The server's outcome then says what the register gives."""
    reasons = view.draft.standing["reasons"] if view.draft.standing else []
    known = [each["registered"] for each in reasons if "registered" in each]
    registered = known[0] if known else registered_site(view.workspace.assignments_at(view.survey), view.survey)
    return [each for each in register_problems(view.survey, registered) if "confirmed" not in each]


def site_card(view: View) -> Node:
    """With only the programme's default on offer."""
    values = site_offer(view.survey.get("site") or {}, view.workspace.defaults.get("site"))
    return card(_("Site"), _offer(view, SITE, _("The programme's default"), values), SiteForm(view, ["site"]).node)


def _offer(view: View, group: Group, title: str, values: dict[str, Any]) -> Node | None:
    def accept() -> None:
        draft = view.change()
        for name in values:
            draft.set([group.name, name], values[name])
        view.offer_undo(_("Taken for this block."))
        view.redraw()

    shown = [name for name in values if name not in ("demand", *SOURCE_FIELDS.values())]
    text = values_text(group, {**(get(view.survey, [group.name]) or {}), **values}, shown)
    return notice(f"{title} · {text}", "info", button(_("Use here too"), accept)) if shown else None


def show(view: View) -> None:
    of_materials, of_site = el("div", "notices"), el("div", "notices")
    neighbours: list[SurveyDocument] = []

    def show_offers(_name: str = "") -> None:
        site, structure = view.survey.get("site") or {}, view.survey.get("structure") or {}
        others = [(each.get("block") or _("Another block"), each) for each in neighbours]
        sites = [(name, each.get("site")) for name, each in others]
        sites.append((_("The programme's default"), view.workspace.defaults.get("site")))
        fill(
            of_site,
            _from_the_register(view),
            *[_offer(view, SITE, name, site_offer(site, each)) for name, each in sites],
        )
        materials = [(name, materials_offer(structure, each.get("structure"))) for name, each in others]
        fill(
            of_materials,
            *[_offer(view, STRUCTURE, name, each) for name, each in materials if gets_indices(view.survey)],
        )

    show_offers()
    run(_find_neighbour(view, neighbours, show_offers))
    section(
        view,
        "structure",
        card(_("Structure"), StructureForm(view, show_offers).node, of_materials),
        card(_("Site"), of_site, SiteForm(view, ["site"], on_edit=show_offers).node),
    )


def _from_the_register(view: View) -> Node | None:
    site: Record = view.survey.get("site") or {}
    registered: Record = registered_site(view.workspace.assignments_at(view.survey), view.survey)
    names = [name for name in ("zone", "soil") if name in registered and registered[name] == site.get(name)]
    if not names or site.get("demand") != registered.get("demand"):
        return None
    return hint(_("From the register") + " · " + values_text(SITE, site, names))


async def _find_neighbour(view: View, found: list[SurveyDocument], then: Callable[[], object]) -> None:
    """The latest survey on this tablet of another block of the same facility."""
    facility, own_block = view.survey.get("facility") or {}, view.survey.get("block_id")
    for summary in await view.workspace.summaries():
        is_candidate = summary["facility"] == facility.get("name") and summary["id"] != view.draft.id
        other = await view.workspace.open(summary["id"]) if is_candidate and view.alive else None
        if other:
            other.close()
            same_facility = facility.get("id") and get(other.survey, ["facility", "id"]) == facility["id"]
            if same_facility and other.survey.get("block_id") != own_block and view.alive:
                found.append(other.survey)
                then()
                return
