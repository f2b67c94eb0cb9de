"""Visits to one sound block, whose cracks and findings are all that can keep it from passing."""

from uuid import uuid4

from survey_forms.engine.versions import in_its_format
from survey_forms.engine.visits import next_visit
from tests.support.facilities import visit


def crack(name="k1", **values):
    return {"id": name, "storey": "s1", "member": "column", "material": "concrete", "pattern": "vertical", **values}


def first_visit(*cracks, day="2026-01-01", findings=(), **more):
    survey = visit("Norte", surveyed_on=day) | {"condition": {"findings": list(findings)}, "cracks": list(cracks)}
    survey["storeys"][0]["id"] = "s1"
    return in_its_format(survey | more)


def again(last, day, findings=(), **readings):
    """As a tablet makes it. Each known crack gets a width, or the values that are given for it."""
    survey = next_visit(last, str(uuid4()), day) | {"condition": {"findings": list(findings)}}
    for each in survey["cracks"]:
        given = readings.get(each["id"], {})
        if not isinstance(given, dict):
            each.pop("state", None)
        each.update(given if isinstance(given, dict) else {"width_mm": given})
    return in_its_format(survey)


def as_an_older_app_makes_it(survey):
    kept = ("id", "storey", "member", "material", "pattern", "width_mm", "previous_width_mm", "previous_on")
    cracks = [{name: each[name] for name in kept if name in each} for each in survey["cracks"]]
    return {name: value for name, value in survey.items() if name != "earlier"} | {"format": 2, "cracks": cracks}


REPAIRED = {"state": "repaired", "note": "Injected"}
NOT_SEEN = {"state": "not_accessible"}
