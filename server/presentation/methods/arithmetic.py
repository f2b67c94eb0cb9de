"""Every step from the inputs to each index, so that an engineer can check it by hand."""

from server.methods.building import KGF_PER_TF, Building, read_building
from server.methods.demands.spectrum import DEMAND_FACTOR
from server.methods.hirosawa.strength import (
    BRITTLE,
    CONCRETE_STRESSES,
    INDEX_CLASSES,
    MODES,
    REFERENCE_CONCRETE_STRENGTH,
    mean_strength,
)
from server.methods.method import computed
from server.methods.roof_weight import Part, take_off
from server.methods.settings import resolve
from server.methods.unknowns import as_it_resists, filled_in
from server.presentation.blocks import Block, Bullets, Column, Fact, Facts, Heading, Paragraph, Row, Section, Table
from server.presentation.methods.wording import FEATURE_LABELS, number, numeric, storey_row, storey_table
from survey_forms.domain.damage import GRADE_LABELS
from survey_forms.domain.elements import CLASS_LABELS, own_strength
from survey_forms.engine.describing import NOTHING
from survey_forms.i18n import N_, _
from survey_forms.schema.observations import FINDING_LABELS
from survey_forms.schema.site import DEMANDS
from survey_forms.types.indices import DeteriorationCause, Hirosawa, HirosawaRow
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument
from survey_forms.wording.indices import density_text, index_text, place

_MEASURES = {
    "regularity": N_("projections / plan area, and symmetry"),
    "aspect": N_("long side / short side"),
    "narrowing": N_("narrowest width / full width"),
    "atrium": N_("atrium / whole plan"),
    "atrium_offset": N_("offset / short side; offset / long side"),
    "basement": N_("basement / mean storey area"),
    "joint": N_("width / height"),
    "storey_heights": N_("lowest ratio of neighbouring heights"),
}
_PARTS = {
    "roof": N_("Roof and ceiling"),
    "masonry": N_("Masonry"),
    "plaster": N_("Plaster"),
    "concrete": N_("Concrete"),
}
_WHICH_MODE = N_(
    "n is the number of storeys, and i this one. The mode whose elements fail first governs, in the order A, B, C, "
    "even if another has a larger E0, unless an engineer has declared that the storey stands without them."
)
_NCH433_TERMS = N_(
    "Fac = 1.4 makes up for the reductions applied to the strengths, and 2.1 is the source's own constant. "
    "S is the soil's amplification, A0 the zone's acceleration, and R the reduction of the elastic demand."
)


def arithmetic_section(survey: SurveyDocument, result: ResultDocument) -> Section:
    hirosawa = computed(result["hirosawa"])
    intro = _(
        "Equation and table numbers are those of the Chilean hospital study (Boroschek and others, 1996). "
        "Values are rounded here only for display."
    )
    blocks: list[Block] = [Paragraph(intro, "muted"), *_demand(hirosawa), *_configuration(hirosawa)]
    blocks += _deterioration(hirosawa) + _take_off(survey, result)
    blocks += [
        Heading(_("Strength E0 of each storey (equations 3.3 to 3.9)")),
        Paragraph("E0 = (n + 1)/(n + i) · [α1 (Cmar + Csc + Ca + Cma) + α2 Cw + α3 Cc] · F"),
        Paragraph(_("Each C is stress × area / W, where W is the weight of the storey and all above it."), "muted"),
        Paragraph(_(_WHICH_MODE), "muted"),
    ]
    has_own = any(own_strength(each) for storey in survey["storeys"] for each in storey["elements"])
    building = read_building(filled_in(survey, resolve(result["settings"]))) if has_own else None
    for row in hirosawa["storeys"]:
        blocks += _storey(row, hirosawa, len(survey["storeys"])) + (_mean_strengths(row, building) if building else [])
    return Section("arithmetic", _("The arithmetic"), [*blocks, *_meli(result), *_shiga(result)], folded=True)


def _product(*factors: float) -> str:
    """Each is rounded as it was on the line that gave it, which round() would not do."""
    return " × ".join(number(factor, 4).rstrip("0").rstrip(".,") for factor in factors)


def _demand(hirosawa: Hirosawa) -> list[Block]:
    demand, iso = hirosawa["demand"], number(hirosawa["iso"], 4)
    if demand["kind"] == "custom":
        factors = _product(*(demand[name] for name in ("eso", "z", "g", "u")))
        return [Heading(_("Demand (equation 3.11)")), Paragraph(f"Iso = Eso · Z · G · U = {factors} = {iso}")]
    if "sa_g" in demand:
        return _demand_from_spectrum(hirosawa)
    factors, reduction = _product(1.4, 2.1, demand["s"], demand["a0"]), _product(demand["period_factor"])
    facts = [
        Fact("S; A0; T0", f"{number(demand['s'])}; {number(demand['a0'])} g; {number(demand['t0_s'], unit='s')}"),
        Fact(_("Period T"), number(demand["period_s"], 3, "s")),
        Fact(_("Reduction 2 T T0 / (T² + T0²), if T > T0"), reduction),
        Fact("Iso (R = 2)", f"{factors} / 2 × {reduction} = {iso}"),
        Fact(_("High vulnerability (R = 7)"), f"{factors} / 7 × {reduction} = {number(hirosawa['iso_high'], 4)}"),
    ]
    formula = Paragraph(f"Iso = Fac · {number(2.1)} · S · A0 / R × {_('reduction')}")
    return [Heading(_("Demand (equation 3.12)")), formula, Facts(facts), Paragraph(_(_NCH433_TERMS), "muted")]


def _demand_from_spectrum(hirosawa: Hirosawa) -> list[Block]:
    demand = hirosawa["demand"]
    factors = _product(DEMAND_FACTOR, demand["u"], demand["sa_g"])
    formula = demand["formula"].replace("2.5", number(2.5)).replace("1.2", number(1.2))
    facts = [
        Fact("; ".join(demand["terms"]), "; ".join(map(_product, demand["terms"].values()))),
        Fact(_("Period T"), number(demand["period_s"], 3, "s")),
        Fact("Sa", f"{formula} = {number(demand['sa_g'], 4, 'g')}"),
        Fact("Iso (R = 2)", f"{factors} / 2 = {number(hirosawa['iso'], 4)}"),
        Fact(_("High vulnerability (R = 7)"), f"{factors} / 7 = {number(hirosawa['iso_high'], 4)}"),
    ]
    heading = _("Demand Iso = 1.4 U Sa / R, with “{code}”", code=_(DEMANDS[demand["kind"]].label))
    return [Heading(heading), Facts(facts)]


def _configuration(hirosawa: Hirosawa) -> list[Block]:
    rows = [
        Row(
            [
                f"q{index} {_(FEATURE_LABELS[feature['code']])} ({_(_MEASURES[feature['code']])})",
                "; ".join(number(round(measure, 5)) for measure in feature["measures"]) or NOTHING,
                number(feature["g"], 1),
                number(feature["r"], 2),
                number(feature["q"], 3),
            ]
        )
        for index, feature in enumerate(hirosawa["configuration"], 1)
    ]
    return [
        Heading(_("Configuration SD (equation 3.10, table 3.2)")),
        Table([Column(_("Feature")), *numeric(_("Ratio"), "G", "R", "q")], rows),
        Paragraph(f"SD = {_product(*hirosawa['q'])} = {number(hirosawa['sd'], 4)}"),
        Paragraph(_("q = 1 − (1 − G) R, except q6 = 1.2 − (1 − G) R. A dash means that there is none."), "muted"),
    ]


def cause_label(cause: DeteriorationCause) -> str:
    if cause["source"] == "damage_grade":
        return _(GRADE_LABELS[cause["code"]])
    finding = _(FINDING_LABELS[cause["code"]])
    return _("{finding} (from a recorded crack)", finding=finding) if cause["source"] == "crack" else finding


def _deterioration(hirosawa: Hirosawa) -> list[Block]:
    heading = Heading(_("Deterioration T (table 3.3)"))
    if not hirosawa["deterioration"]:
        return [heading, Paragraph(_("Nothing that lowers it was recorded, so T = 1."))]
    rows = [Row([cause_label(cause), number(cause["t"], 1)]) for cause in hirosawa["deterioration"]]
    return [
        heading,
        Table([Column(_("Cause")), *numeric("T")], rows),
        Paragraph(_("The lowest value counts: T = {t}.", t=number(hirosawa["t"], 1))),
    ]


def _take_off(survey: SurveyDocument, result: ResultDocument) -> list[Block]:
    if all(each["code"] != "roof_take_off" for each in result["assumptions"]):
        return []

    def cell(part: Part) -> str:
        factors = f"{number(part.quantity, 2, part.unit)} × {number(part.load, unit=f'tf/{part.unit}')}"
        shared = f"{factors} × {number(part.share)}" if part.share != 1 else factors
        return f"{shared} = {number(part.weight_tf, 2, 'tf')}" if part.quantity else NOTHING

    top = as_it_resists(survey)["storeys"][-1]
    ends = [take_off(top, result["settings"], end) for end in ("high", "low")]
    rows = [
        Row([_(_PARTS[high.name]), cell(high), cell(low)]) for high, low in zip(*ends, strict=True) if high.quantity
    ]
    rows.append(Row([_("Total"), *(number(sum(part.weight_tf for part in parts), 2, "tf") for parts in ends)]))
    note = _("A volume is section × storey height. The loads are unconfirmed, and hold no tanks or snow.")
    return [
        Heading(_("Weight of the top storey")),
        Table([Column(_("Part")), *numeric(_("Unfavourable end"), _("Favourable end"))], rows),
        Paragraph(note, "muted"),
    ]


def _storey(row: HirosawaRow, hirosawa: Hirosawa, storeys: int) -> list[Block]:
    weight = row["weight_kgf"]
    caption = f"{place(row)} · W = {number(weight / KGF_PER_TF, 2, 'tf')}"
    if not row["modes"]:
        return [Paragraph(_("No column or wall resists in that direction."), "plain", caption)]
    classes = []
    for index, names in INDEX_CLASSES.items():
        for name in (name for name in names if name in row["areas_cm2"]):
            area, stress = row["areas_cm2"][name], row["stresses_kgf_cm2"][name]
            values = [number(area, 0), number(stress, 3), number(stress * area / weight, 4)]
            classes.append(Row([f"C{index} · {_(CLASS_LABELS[name])}", _stress_formula(name, row), *values]))
    factor = f"{storeys + 1}/{storeys + row['level']}"
    lines = [_mode_line(name, row, factor) for name in MODES if name in row["modes"]]
    lines.append(
        f"Is = {_product(row['e0'], hirosawa['sd'], hirosawa['t'])} = {index_text(row['is'], hirosawa['iso'], 4)}"
    )
    columns = [
        Column(_("Element class")),
        Column(_("Stress formula")),
        *numeric(_("Area (cm²)"), _("Stress (kgf/cm²)"), "C"),
    ]
    return [Table(columns, classes, caption), Bullets(lines)]


def _mean_strengths(row: HirosawaRow, building: Building) -> list[Block]:
    """Of each class in which an element has a strength of its own."""
    lines = []
    for name, own in building.levels[row["level"] - 1].own_strengths[row["direction"]].items():
        area, is_concrete = row["areas_cm2"][name], name in CONCRETE_STRESSES
        parts = [*own.items(), (building.concrete() if is_concrete else building.masonry(), area - sum(own.values()))]
        terms = " + ".join(f"{number(part, 0)} × {number(strength)}" for strength, part in parts if part >= 0.5)
        mean = number(mean_strength(name, building, area, own), 2, "kgf/cm²")
        symbol = "f'c" if is_concrete else "τ0"
        lines.append(f"{_(CLASS_LABELS[name])}: {symbol} = ({terms}) / {number(area, 0)} = {mean}")
    return [Bullets(lines)] if lines else []


def _stress_formula(element_class: str, row: HirosawaRow) -> str:
    if element_class in CONCRETE_STRESSES:
        return f"{CONCRETE_STRESSES[element_class]} × f'c / {REFERENCE_CONCRETE_STRENGTH}"
    if element_class == "infill_wall":
        return f"{_product(0.6, 0.85)} × τ0"
    return f"{number(0.6)} × ({number(0.45)} × τ0 + {_product(0.25, row['sigma0_kgf_cm2'])})"


def _mode_line(name: str, row: HirosawaRow, factor: str) -> str:
    c, mode = row["c"], row["modes"][name]
    groups = (sum(c[index] for index in BRITTLE), c["w"], c["c"])
    terms = [_product(alpha, group) for alpha, group in zip(MODES[name].alphas, groups, strict=True) if alpha and group]
    label = _("Mode {mode}, which governs", mode=name) if name == row["mode"] else _("Mode {mode}", mode=name)
    return f"{label}: E0 = {factor} × ({' + '.join(terms)}) × {number(mode['f'])} = {number(mode['e0'], 4)}"


def _meli(result: ResultDocument) -> list[Block]:
    names = (("wall_area_m2", 3), ("effective_area_m2", 3), ("floor_area_m2", 2))
    rows = [
        storey_row(
            row, [*(number(row[name], decimals) for name, decimals in names), density_text(row, result["settings"], 4)]
        )
        for row in computed(result["meli"])["storeys"]
        if row["wall_area_m2"]
    ]
    if not rows:
        return []
    return [
        Heading(_("Meli's wall density")),
        storey_table(numeric("Σ t·L (m²)", "Σ F·t·L (m²)", "Ap (m²)", _("Density (%)")), rows),
        Paragraph(_("F = (1.33 L / H)², at most 1. Ap is the floor area of the storey and all above it."), "muted"),
    ]


def _shiga(result: ResultDocument) -> list[Block]:
    rows = [
        storey_row(
            row,
            [
                number(row["wall_area_cm2"], 0),
                number(row["column_area_cm2"], 0),
                number(carried["floor_area_m2"], 2),
                number(carried["weight_kgf"] / KGF_PER_TF, 2),
            ],
        )
        for row, carried in zip(
            computed(result["shiga"])["storeys"], computed(result["hirosawa"])["storeys"], strict=True
        )
    ]
    return [
        Heading(_("Shiga's areas (equations 3.13 to 3.17)")),
        storey_table(numeric("Am (cm²)", "Ac (cm²)", "Ap (m²)", "W (tf)"), rows),
    ]
