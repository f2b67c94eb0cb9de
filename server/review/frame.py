"""What the templates share: the menus, and the filters that put values into words."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from urllib.parse import urlencode

from flask import request, url_for
from flask.blueprints import BlueprintSetupState

from server.presentation.determination import determination_label
from server.presentation.facilities import facility_outcome_label, facility_ratio, ratio_or_dash
from server.store.actors import NOBODY
from server.web.sign_in import signed_in_account
from server.workflow import permissions
from survey_forms.engine.describing import NOTHING
from survey_forms.i18n import LANGUAGES, N_, _, language
from survey_forms.numbers import format_number
from survey_forms.schema.site import DEMANDS
from survey_forms.states import OUTCOME_LABELS, OUTCOME_TONES, STATE_LABELS
from survey_forms.wording.indices import VERDICT_LABELS, VULNERABILITY_LABELS

ROLE_LABELS = {"surveyor": N_("Surveyor"), "supervisor": N_("Supervisor"), "viewer": N_("Viewer")}
ADMINISTRATION = {
    "accounts": N_("Accounts"),
    "tablets": N_("Tablets"),
    "forms": N_("Forms"),
    "settings": N_("Settings"),
    "reassessing": N_("Reassessment"),
    "downloads": N_("Files to download"),
    "backup": N_("Backup"),
    "audit": N_("Audit log"),
}
# Each entry of the main menu leads to the first of its blueprints, and is current in all of them.
SECTIONS = {
    N_("Programme"): ("programme", "follow_up"),
    N_("Portfolio"): ("portfolio", "survey", "imports", "workbook", "paper", "upgrade"),
    N_("Map"): ("map",),
    N_("Facilities"): ("facilities", "facility", "facility_import", "regrouping"),
    N_("Administration"): tuple(ADMINISTRATION),
}


@dataclass(frozen=True)
class Link:
    url: str
    text: str
    current: bool = False


def install(state: BlueprintSetupState) -> None:
    app = state.app
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    for function in (main_menu, administration_menu, other_languages, same_page, signed_in_account, may):
        app.add_template_global(function)
    for words in (
        number,
        twice,
        in_utc,
        state_label,
        outcome_label,
        verdict_label,
        vulnerability_label,
        demand_label,
        determination_label,
        role_label,
        facility_outcome_label,
        ratio_or_dash,
        facility_ratio,
    ):
        app.add_template_filter(words)
    app.jinja_env.globals["outcome_tones"] = OUTCOME_TONES


def may(permission: str) -> bool:
    return permissions.may(signed_in_account() or NOBODY, permission)


def main_menu() -> list[Link]:
    links = [_link(label, *subjects) for label, subjects in SECTIONS.items()]
    return links if may("administer") else [*links[:-1], _link(ADMINISTRATION["downloads"], "downloads")]


def administration_menu() -> list[Link]:
    return [_link(label, subject) for subject, label in ADMINISTRATION.items() if may("administer")]


def other_languages() -> dict[str, Link]:
    # The answer to a form may have no address of its own to come back to.
    can_return = request.url_rule is None or "GET" in (request.url_rule.methods or ())
    back = same_page() if can_return else None
    return {
        code: Link(url_for("front.choose_language", code=code, next=back), name)
        for code, name in LANGUAGES.items()
        if code != language()
    }


def same_page(**changes: object) -> str:
    return with_query(request.script_root + request.path, {**request.args.to_dict(flat=False), **changes})


def with_query(path: str, query: Mapping[str, object]) -> str:
    return f"{path}?{urlencode(query, doseq=True)}" if query else path


def twice(text: str) -> tuple[str, str]:
    """As an option whose value is its text."""
    return text, text


def number(value: float | None, decimals: int | None = None) -> str:
    return NOTHING if value is None else format_number(value, decimals)


def in_utc(moment: datetime | str) -> datetime:
    return (datetime.fromisoformat(moment) if isinstance(moment, str) else moment).astimezone(UTC)


def state_label(status: str) -> str:
    return _(STATE_LABELS[status])


def outcome_label(outcome: str | None) -> str:
    return _(OUTCOME_LABELS[outcome]) if outcome in OUTCOME_LABELS else _("Not assessed")


def demand_label(code: str) -> str:
    return _(DEMANDS[code].label)


def verdict_label(verdict: str | None) -> str:
    return _(VERDICT_LABELS[verdict]) if verdict in VERDICT_LABELS else _("Not assessed")


def vulnerability_label(vulnerability: str) -> str:
    return _(VULNERABILITY_LABELS[vulnerability])


def role_label(role: str) -> str:
    return _(ROLE_LABELS[role])


def _link(label: str, *subjects: str) -> Link:
    current = any(f"review.{subject}" in request.blueprints for subject in subjects)
    return Link(url_for(f"review.{subjects[0]}.index"), _(label), current)
