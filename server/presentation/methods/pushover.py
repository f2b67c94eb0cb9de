"""Capacity curves with their sectors and performance points, and wrapped hinges."""

from itertools import pairwise

from server.methods.pushover import hinge as hinge_method
from server.methods.pushover.performance import ADDRESS, SECTORS, read_curve
from server.presentation import charts
from server.presentation.blocks import Block, Column, Fact, Facts, Figure, Heading, Paragraph, Row, Section, Table
from server.presentation.methods.view import View, column
from server.presentation.methods.wording import (
    lack_blocks,
    number,
    numeric,
    outcome,
    tone,
    unfinished_study,
)
from survey_forms.drawing import primitives
from survey_forms.engine.describing import item_name
from survey_forms.i18n import N_, _
from survey_forms.schema.storeys import DIRECTIONS
from survey_forms.schema.studies import CURVE_STATE_LABELS
from survey_forms.types.results import ResultDocument
from survey_forms.types.study_results import CoefficientMethod, CurveResult, HingeResult
from survey_forms.types.survey import Hinge, PushoverCurve, SurveyDocument
from survey_forms.wording.indices import beside_limits
from survey_forms.wording.reasons import LEVEL_LABELS

_SECTOR_FILLS = (
    primitives.GOOD_TINT,
    primitives.GOOD_TINT,
    primitives.WARN_TINT,
    primitives.BAD_TINT,
    primitives.BAD_TINT,
)
_MEETS = {
    True: N_("It meets the level that an essential building needs: operational or better."),
    False: N_("It does not meet the level that an essential building needs: operational or better."),
    None: N_("No conclusion yet: it needs a finished curve in each direction."),
}
_HINGE_CURVE_STEPS = 24


def pushover_section(survey: SurveyDocument, result: ResultDocument) -> Section:
    pushover, study = result["pushover"], survey["studies"]["pushover"]
    curves = list(zip(study.get("curves") or [], pushover["curves"], strict=True))
    blocks: list[Block] = []
    for state, label in CURVE_STATE_LABELS.items():
        if any(curve["state"] == state for curve in pushover["curves"]):
            meets = pushover[f"{state}_meets"]
            blocks.append(Paragraph(_(_MEETS[meets]), "warn" if meets is None else tone(meets), _(label)))
    if pushover["hinges_pass"] is False:
        blocks.append(Paragraph(_("A wrapped hinge fails its curvature check."), "bad"))
    if any(curve.get("regains_strength") for curve in pushover["curves"]):
        blocks.append(
            Paragraph(_("A curve falls to 80 % of its peak and rises again. The first fall governs."), "warn")
        )
    blocks += unfinished_study(survey, pushover["lacks"])
    blocks += _comparisons(curves)
    for entry, curve in curves:
        blocks += [Heading(_curve_name(survey, curve)), *_curve_blocks(entry, curve)]
        blocks += lack_blocks(
            survey, curve["lacks"], _("This curve is unfinished: some of its data is missing or wrong.")
        )
    for entered, hinge in zip(study.get("hinges") or [], pushover["hinges"], strict=True):
        blocks += [Heading(item_name(survey, [*ADDRESS, "hinges", hinge["id"]])), *_hinge_blocks(entered, hinge)]
        blocks += lack_blocks(
            survey, hinge["lacks"], _("This hinge is unfinished: some of its data is missing or wrong.")
        )
    return Section("pushover", _("Performance from a pushover curve"), blocks)


def _curve_name(survey: SurveyDocument, curve: CurveResult) -> str:
    parts = [
        item_name(survey, [*ADDRESS, "curves", curve["id"]]),
        (curve["direction"] or "").upper(),
        _(CURVE_STATE_LABELS[curve["state"]]) if curve["state"] else "",
    ]
    return " · ".join(filter(None, parts))


def _capacity_chart(
    title: str, series: list[charts.Series], bands: list[charts.Band], markers: list[charts.Marker]
) -> Figure:
    axes = _("Roof displacement (mm)"), _("Base shear (kN)")
    return Figure(charts.line_chart(title, series, *axes, bands=bands, markers=markers))


def _comparisons(curves: list[tuple[PushoverCurve, CurveResult]]) -> list[Block]:
    """For each direction, the building before and after its retrofit on one chart."""
    figures: list[Block] = []
    for direction in DIRECTIONS:
        by_state = {
            curve["state"]: points
            for entry, curve in curves
            if curve["direction"] == direction and curve["state"] and (points := read_curve(entry))
        }
        if len(by_state) > 1:
            states = (state for state in CURVE_STATE_LABELS if state in by_state)
            series = [charts.Series(_(CURVE_STATE_LABELS[state]), by_state[state]) for state in states]
            title = _("Before and after, direction {direction}", direction=direction.upper())
            figures.append(_capacity_chart(title, series, [], []))
    return figures


def _curve_blocks(entry: PushoverCurve, curve: CurveResult) -> list[Block]:
    points = read_curve(entry)
    if points is None:
        return []
    series = [charts.Series(_("Capacity curve"), points)]
    if curve["point_mm"] is None or curve["yield_mm"] is None:
        return [_capacity_chart(_("Capacity curve"), series, [], [])]
    ends = [curve["sector_ends_mm"][level] for level in SECTORS]
    bands = [
        charts.Band(start, end, fill, str(index))
        for index, ((start, end), fill) in enumerate(zip(pairwise([0, *ends]), _SECTOR_FILLS, strict=True), 1)
    ]
    markers = [
        charts.Marker((curve["yield_mm"], curve["yield_shear_kn"]), _("Yield point"), filled=False),
        charts.Marker((curve["point_mm"], curve["point_shear_kn"] or 0), _("Performance point")),
    ]
    blocks: list[Block] = []
    if curve["ends_before_target"]:
        text = _(
            "The curve ends at {end} mm, before the target of {target} mm. Either the building cannot move that far, "
            "or the analysis stopped early and must be run further.",
            end=number(points[-1].displacement, 2),
            target=number(curve["point_mm"], 2),
        )
        blocks.append(Paragraph(text, "bad"))
    sectors = [
        Row(
            [f"{index} {_(LEVEL_LABELS[level])}", number(band.end - band.start, 2), number(band.end, 2)],
            tone(curve["meets"]) if level == curve["level"] else "plain",
        )
        for index, (level, band) in enumerate(zip(SECTORS, bands, strict=True), 1)
    ]
    return [
        *blocks,
        Facts(_curve_facts(curve)),
        _capacity_chart(_("Capacity curve and its sectors"), series, bands, markers),
        Table([Column(_("Sector")), *numeric(_("Range (mm)"), _("Up to (mm)"))], sectors),
        *_derivation(curve["coefficient_method"]),
    ]


def _curve_facts(curve: CurveResult) -> list[Fact]:
    def point(name: str, derived: bool | None = None) -> str:
        displacement = beside_limits(curve[f"{name}_mm"], curve["sector_ends_mm"].values(), 2)
        text = f"{displacement} mm; {number(curve[f'{name}_shear_kn'], 0, 'kN')}"
        if derived is None:
            return text
        return _("{value} (derived)", value=text) if derived else _("{value} (entered)", value=text)

    level = _(LEVEL_LABELS[curve["level"]]) if curve["level"] else _("Beyond the curve")
    return [
        Fact(_("Performance level"), f"{level} · {outcome(curve['meets'])}", tone(curve["meets"])),
        Fact(_("Performance point"), point("point", curve["coefficient_method"] is not None)),
        Fact(_("Yield point"), point("yield", curve["yield_derived"])),
        Fact(_("Ultimate point"), point("ultimate")),
        Fact(_("Ductility"), number(curve["ductility"], 2)),
    ]


def _derivation(steps: CoefficientMethod | None) -> list[Block]:
    if steps is None:
        return []
    symbols = {"ki_kn_mm": "Ki", "ke_kn_mm": "Ke", "te_s": "Te", "sa_g": "Sa", "mu": "μ", "c1": "C1", "c2": "C2"}
    values = "; ".join(f"{symbol} = {number(steps[name], 3)}" for name, symbol in symbols.items())
    text = _(
        "Target = C0 C1 C2 Sa Te² g / 4π², with {values} (kN/mm, s, g). The spectrum's corner periods are unconfirmed.",
        values=values,
    )
    swung = _("The iteration swung between several targets, so the largest was taken.")
    return [Paragraph(text, "muted"), *([] if steps["converged"] else [Paragraph(swung, "warn")])]


def _hinge_blocks(entry: Hinge, hinge: HingeResult) -> list[Block]:
    facts, figures = [], []
    if curvatures := hinge["curvatures"]:
        facts += [
            Fact(_("Curvature check φD ≤ φu"), outcome(hinge["passes"]), tone(hinge["passes"])),
            Fact("φy = εy / (d − cy)", number(curvatures["yield"], 4, "rad/m")),
            Fact("φD = θp / Lp + φy", f"{beside_limits(curvatures['design'], [curvatures['ultimate']], 4)} rad/m"),
            Fact("φu = εccu / cu", number(curvatures["ultimate"], 4, "rad/m")),
        ]
    if concrete := hinge["concrete"]:
        e2, transition = concrete["e2_mpa"], concrete["transition_strain"]
        facts += [
            Fact("E2 = (f'cc − f'c) / εccu", number(e2, 1, "MPa")),
            Fact("εt = 2 f'c / (Ec − E2)", number(transition, 5)),
        ]
        strains = [transition * step / _HINGE_CURVE_STEPS for step in range(_HINGE_CURVE_STEPS + 1)]
        fc, ec = entry["concrete_strength_mpa"], entry["concrete_modulus_mpa"]
        points = [(at, hinge_method.confined_stress(at, fc, ec, e2)) for at in (*strains, entry["ultimate_strain"])]
        series = [charts.Series(_("Lam and Teng's curve"), points)]
        figures.append(Figure(charts.line_chart(_("Confined concrete"), series, _("Strain"), _("Stress (MPa)"))))
    return [Facts(facts), *figures] if facts else []


VIEW = View(
    pushover_section,
    survey_columns=(
        column("pushover_as_built_meets", N_("Pushover: operational as built"), "pushover.as_built_meets"),
        column("pushover_retrofitted_meets", N_("Pushover: operational retrofitted"), "pushover.retrofitted_meets"),
        column("hinges_pass", N_("Wrapped hinges: pass"), "pushover.hinges_pass"),
    ),
)
