"""What a new survey may be told of its site and materials. Only what is known of this very block is filled in."""

from __future__ import annotations

from survey_forms.schema.building import SOURCE_FIELDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.types.survey import Record, Site, SurveyDocument
    from survey_forms.types.sync import AssignmentView


def site_of_block(of_facility: Record | None, own: Record | None) -> Site:
    """By the register. A block's own values outrank its facility's, which hold only under the same code."""
    sides = [{name: value for name, value in (each or {}).items() if value is not None} for each in (of_facility, own)]
    site: Any = sides[1] if sides[1] and sides[0].get("demand") != sides[1].get("demand") else {**sides[0], **sides[1]}
    found: Site = site
    return found


def registered_site(assignments: list[AssignmentView], survey: SurveyDocument) -> Site:
    """As a tablet knows it: that of the survey's block, or else of its whole facility."""
    facility = (survey.get("facility") or {}).get("id")
    sites = {each["block_id"]: each["site"] for each in assignments if each["facility"].get("id") == facility}
    return site_of_block(sites.get(None), sites.get(survey.get("block_id"))) if facility else {}


def starting_values(registered: Record | None, default: Record | None) -> Any:
    """The register's site, or else only the programme's code. No strength or weight is known yet."""
    site = site_of_block(None, registered) or site_of_block(None, {"demand": (default or {}).get("demand")})
    structure = dict.fromkeys(SOURCE_FIELDS.values(), "unknown")
    return {"structure": structure, "site": site} if site else {"structure": structure}


def site_offer(site: Record, other: Record | None) -> dict[str, Any]:
    """What another site has that this one lacks, if they are under one code."""
    if not other or site.get("demand") not in (None, other.get("demand")):
        return {}
    return {name: value for name, value in other.items() if value is not None and site.get(name) is None}


def materials_offer(structure: Record, other: Record | None) -> dict[str, Any]:
    """Another block's tests and drawings were of that block alone, so here its values are only assumed."""
    offer: dict[str, Any] = {}
    for name, source in SOURCE_FIELDS.items():
        if other and other.get(name) is not None and other.get(source) != "unknown" and structure.get(name) is None:
            offer[name], offer[source] = other[name], "assumed"
    return offer
