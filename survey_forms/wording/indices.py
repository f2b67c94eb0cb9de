"""The indices in plain words, the same on the tablet, the pages and the report."""

from __future__ import annotations

from survey_forms.domain.damage import CATEGORY_ACTIONS, EVACUATION_CATEGORIES
from survey_forms.engine.describing import NOTHING
from survey_forms.i18n import N_, _
from survey_forms.numbers import format_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence
    from typing import TypeVar

    from survey_forms.types.indices import Hirosawa, HirosawaRow, Meli, MeliRow, ShigaRow, StoreyRow
    from survey_forms.types.results import Reason, Settings

    T = TypeVar("T")

VERDICT_LABELS = {"safe": N_("Safe"), "uncertain": N_("Uncertain")}
VULNERABILITY_LABELS = {
    "low": N_("Low vulnerability"),
    "medium": N_("Medium vulnerability"),
    "high": N_("High vulnerability"),
}
DAMAGE_LABELS = {
    "light": N_("Light damage"),
    "moderate": N_("Moderate damage"),
    "severe": N_("Severe damage"),
    "heavy": N_("Heavy damage"),
}
MODE_LABELS = {
    "A": N_("A: masonry or short columns"),
    "B": N_("B: concrete walls"),
    "C": N_("C: columns"),
}
SCREENING_NOTICE = N_(
    "This is a screening. It shows which buildings to study first, and does not replace an engineer's full evaluation."
)

_HEADLINES = {
    "safe": N_("Safe by Hirosawa's screening"),
    "uncertain": N_("Uncertain: treat as unsafe until it is studied in detail"),
}
_FIRST_TO_FAIL = {
    "B": N_("There the concrete walls would fail first."),
    "C": N_("There the columns govern the strength."),
    None: N_("No column or wall resists in that direction."),
}
_MAX_PLACES = 4


def place(row: StoreyRow) -> str:
    return _("Storey {level}, direction {direction}", level=row["level"], direction=row["direction"].upper())


def places(rows: Sequence[StoreyRow | Reason]) -> str:
    """Several storeys and directions, briefly."""
    ways: dict[int, str] = {}
    for row in rows:
        way = row["direction"].upper()
        ways[row["level"]] = way if ways.get(row["level"], way) == way else _("X and Y")
    alike = {way: [level for level in ways if ways[level] == way] for way in ways.values()}
    return "; ".join([_("{storeys} in {direction}", storeys=levels_text(alike[way]), direction=way) for way in alike])


def levels_text(levels: Sequence[int]) -> str:
    """As in “storeys 1 to 3, 5”."""
    if len(levels) == 1:
        return _("storey {level}", level=levels[0])
    firsts, lasts = [[each for each in sorted(levels) if each + step not in levels] for step in (-1, 1)]
    runs = [
        _("{first} to {last}", first=first, last=last)
        if last > first + 1
        else f"{first}, {last}"
        if last > first
        else str(first)
        for first, last in zip(firsts, lasts, strict=False)
    ]
    return _("storeys {levels}", levels=", ".join(runs))


def brief_list(items: Sequence[T], name: Callable[[T], str], separator: str = ", ") -> str:
    listed = separator.join([name(item) for item in items[:_MAX_PLACES]])
    more = len(items) - _MAX_PLACES
    return _("{places} and {count} more", places=listed, count=more) if more > 0 else listed


def index_text(value: float, limit: float, decimals: int = 3) -> str:
    """With more decimals where a value would otherwise read the same as a limit that it misses."""
    while (
        decimals < 9 and abs(value - limit) > 1e-9 and format_number(value, decimals) == format_number(limit, decimals)
    ):
        decimals += 1
    return format_number(value, decimals)


def beside_limits(value: float | None, limits: Iterable[float], decimals: int) -> str:
    """With enough decimals to tell it from the nearest limit."""
    if value is None:
        return NOTHING
    return index_text(value, min(limits, key=lambda limit: abs(limit - value)), decimals)


def density_text(row: MeliRow, settings: Settings, decimals: int = 3) -> str:
    limits = [settings["meli_light_percent"], settings["meli_moderate_percent"], settings["meli_severe_percent"]]
    return beside_limits(row["density_percent"], limits, decimals)


def category_action(category: int) -> str:
    """In its source's name, since whoever signs the report did not order it."""
    action = _(CATEGORY_ACTIONS[category])
    return _("For this category, the Chilean hospital study (annex B) prescribes: “{action}”", action=action)


def urgent_words(category: int | None, grade: str) -> tuple[str, str] | None:
    """A headline and the line under it, if the observed damage cannot wait."""
    if category and category in EVACUATION_CATEGORIES:
        seen = _("Urgent: damage of category {category} was observed", category=int(category))
        line = _("This holds whatever the indices say.")
        if grade == "severe":
            line += " " + _("Severe structural damage was also recorded.")
        return f"{seen}.", f"{category_action(category)} {line}"
    if grade == "severe":
        line = _("Whatever the indices say, an engineer should see it without delay.")
        return _("Urgent: severe structural damage was recorded"), line
    return None


def hirosawa_headline(hirosawa: Hirosawa) -> str:
    headline = _(_HEADLINES[hirosawa["verdict"]])
    if hirosawa["vulnerability"]:
        headline += f" · {_(VULNERABILITY_LABELS[hirosawa['vulnerability']])}"
    return headline


def with_coverage(line: str, rows: Sequence[MeliRow | ShigaRow]) -> str:
    """An index that applies to part of a building must not seem to speak for all of it."""
    covered = len([row for row in rows if row["applies"]])
    if covered in (0, len(rows)):
        return line
    text = N_("It covers only {covered} of {total} checks (each storey, both ways), and says nothing of the rest.")
    return f"{line} {_(text, covered=covered, total=len(rows))}"


def meli_line(meli: Meli, settings: Settings | None = None) -> str:
    if meli["expected_damage"] is None:
        return _("Meli's index does not apply: confined masonry is not the main strength of any storey.")
    lowest = next(
        row for row in meli["storeys"] if row["applies"] and row["density_percent"] == meli["density_min_percent"]
    )
    line = _(
        "Meli's index expects {damage} (wall density {density} %, {place}). Its limits are unconfirmed.",
        damage=_(DAMAGE_LABELS[meli["expected_damage"]]).lower(),
        density=density_text(lowest, settings) if settings else format_number(lowest["density_percent"], 3),
        place=places([lowest]),
    )
    return with_coverage(line, meli["storeys"])


def hirosawa_lines(hirosawa: Hirosawa) -> list[str]:
    governing, rows, iso = hirosawa["governing"], hirosawa["storeys"], hirosawa["iso"]
    row = next(row for row in rows if (row["level"], row["direction"]) == (governing["level"], governing["direction"]))
    weakest = _(
        "The weakest is storey {level} in direction {direction}: Is = {index} against a demand Iso = {iso}.",
        level=row["level"],
        direction=row["direction"].upper(),
        index=index_text(row["is"], iso),
        iso=index_text(iso, row["is"]),
    )
    failing = len([row for row in rows if not row["passes"]])
    if not failing:
        return [f"{weakest} {_first_to_fail(row)}", _("Every storey reaches the demand in both directions.")]
    lines = [
        f"{weakest} {_first_to_fail(row)}",
        _("Checks below the demand: {failing} of {total} (each storey, both ways).", failing=failing, total=len(rows)),
    ]
    for factor, text in (
        ("sd", N_("The building's shape lowers Hirosawa's index by {percent} %.")),
        ("t", N_("Its damage or deterioration lowers Hirosawa's index by {percent} %.")),
    ):
        if hirosawa[factor] < 0.995:
            lines.append(_(text, percent=format_number(100 * (1 - hirosawa[factor]), 0)))
    return lines


def _first_to_fail(row: HirosawaRow) -> str:
    if row["mode"] != "A":
        return _(_FIRST_TO_FAIL[row["mode"]])
    c = row["c"]
    if not c["sc"]:
        return _("There the masonry would fail first.")
    if c["mar"] or c["a"] or c["ma"]:
        return _("There the masonry and the short columns would fail first.")
    return _("There the short columns would fail first.")
