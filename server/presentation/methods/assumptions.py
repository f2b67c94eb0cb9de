"""The assumptions and unconfirmed limits that a result rests on, in words."""

from server.presentation.blocks import Block, Bullets, Heading, Paragraph, Section
from server.presentation.methods.views import VIEWS
from server.presentation.methods.wording import number
from survey_forms.i18n import N_, _
from survey_forms.types.results import ResultDocument
from survey_forms.wording.indices import SCREENING_NOTICE

MARK_HEADINGS = {
    "unconfirmed": N_("Unconfirmed limits: no source could be checked"),
    "input": N_("Inputs that were left to a default"),
    "reading": N_("Readings: the source is silent or ambiguous"),
    "outside": N_("From outside the sources"),
}
# A placeholder is the name of a setting, and takes the value that the result was computed with.
ASSUMPTIONS = {
    "meli_bands": N_(
        "Meli's density formula, its damage categories, and its limits: light damage from {meli_light_percent} %, "
        "moderate from {meli_moderate_percent} %, severe from {meli_severe_percent} %."
    ),
    "area_limit": N_("Floor area is irregular when it changes over {area_ratio_limit} times between storeys."),
    "eccentricity_limit": N_("Eccentricity is flagged over {eccentricity_limit_percent} % of the plan's side."),
    "moduli": N_(
        "Stiffness estimates take E = {concrete_modulus_factor} √f'c for concrete, E = {masonry_modulus_kgf_cm2} "
        "kgf/cm² for masonry, and G = {shear_modulus_ratio} E."
    ),
    "spectrum_corner": N_("The pushover spectrum has Ts = SD1 / SDS and T0 = {spectrum_corner_ratio} Ts."),
    "unknown_ranges": N_(
        "An unknown f'c lies between {unknown_concrete_low_kgf_cm2} and {unknown_concrete_high_kgf_cm2} kgf/cm², "
        "τ0 between {unknown_masonry_low_kgf_cm2} and {unknown_masonry_high_kgf_cm2} kgf/cm², and the weight between "
        "{unknown_weight_low_tf_m2} and {unknown_weight_high_tf_m2} tf/m²."
    ),
    "roof_take_off": N_("The loads and densities with which the top storey was weighed. The arithmetic gives them."),
    "el_salvador_classes": N_("The El Salvador classes use limits that this installation entered."),
    "weight_from_area": N_("A storey with no weight entered weighs its area times the weight per floor area."),
    "clear_height_of_storey": N_("A column with no clear height entered takes the storey's height."),
    "steel_unknown": N_("Unknown horizontal steel counts as under 1.2 %."),
    "period_estimated": N_("The period is estimated from the structural system and the number of storeys."),
    "atrium_centred": N_("The atrium has no offset entered, so it counts as centred."),
    "joint_at_roof": N_("The joint has no height entered, so it takes the building's height."),
    "mass_at_centre": N_("A centre of mass that was not entered is at the centre of the plan."),
    "equality_passes": N_("An Is equal to the demand passes."),
    "weight_carried": N_("W and Ap sum the storey and those above it, not the whole building."),
    "what_counts": N_("A wall's length leaves out its openings. Its tie-columns or end columns are not counted again."),
    "column_side": N_("A column's D is its side along the direction analysed."),
    "round_columns": N_("A round column's area is πD²/4, and its diameter is its depth in both directions."),
    "skewed_walls": N_(
        "A skewed wall counts cos² of its angle along X and sin² along Y. Its class uses its true length."
    ),
    "piers": N_(
        "A wall with openings counts as its piers, each without end columns. "
        "A concrete pier of 3 to 1 or less is a column, as tall as the opening beside it."
    ),
    "axial_stress": N_("The axial stress σ0 on masonry is 1 kgf/cm² for each storey above, without the storey itself."),
    "brittle_ductility": N_("F is 0.8 in mode A if there is any infill, short column or unreinforced masonry."),
    "last_mode": N_("Where a declaration passes over every mode, the last one that exists governs."),
    "wing_aspect": N_("A wing's elongation is twice its length over its width, if that is worse than the plan's."),
    "atrium_share": N_("The atrium is measured against itself plus the ground storey's area."),
    "cracks": N_(
        "Cracks are graded whatever caused them, and are severe in masonry over 10 mm. "
        "One in a wall, or a diagonal one in a column, lowers T even if the finding was not ticked."
    ),
    "out_of_plane": N_(
        "Bearing masonry is taken to stand out of its plane if a slab or a ring beam holds it, "
        "and it is at most {slender_wall_ratio} times as high as it is thick."
    ),
    "meli_applies": N_(
        "Meli's index applies where confined masonry would be the main strength with standard materials. "
        "It counts against any storey that needs that masonry to reach the demand."
    ),
    "shiga_applies": N_(
        "Shiga's index applies where concrete walls would be the main strength with standard materials. "
        "It counts against any storey that needs those walls to reach the demand. "
        "Masonry counts as its strength over 16 kgf/cm²."
    ),
    "coefficient_cap": N_("In the drift check, (T'/T) to its exponent is at most 1."),
    "ultimate_point": N_("A curve's ultimate point is its last, or where it first falls to 80 % of its peak."),
    "elastic_fit": N_("A curve that is still straight at the performance point is fitted up to its peak."),
    "outcome_rules": N_("The outcome is the worst of all that was found. Which finding gives which is our choice."),
    "earlier_visits": N_("What an earlier visit found counts until somebody says that it is gone."),
    "crack_growth": N_(
        "A crack is growing if it is over {crack_growth_mm} mm wider than at first, beyond the readings' uncertainty. "
        "No reading proves it stable."
    ),
    "demand_from_spectrum": N_(
        "Outside Chile, Iso = 1.4 U Sa / R, with the code's elastic spectrum held at its plateau for short periods."
    ),
    "code_tables": N_("The seismic code's tables of zones and soils."),
    "zone_1": N_("A0 = 0.2 g in zone 1."),
    "soil_letters": N_("Soils A, B, D and E take the values of I, II, III and IV. Soil C has values of its own."),
    "slender_masonry": N_("Meli's factor F for slender walls is the Mexican masonry rule."),
    "regularity_limits": N_("Storeys are flagged at ratios of 0.7 for stiffness, 0.8 for strength and 1.5 for weight."),
    "drift_soil": N_("In the drift check: T' and the exponent of every soil but I, and the least value of C."),
    "coefficient_method": N_("Derived yield and performance points follow the coefficient method of ASCE 41."),
    **{code: text for view in VIEWS.values() for code, text in view.assumptions.items()},
}

# A stored result is told by the rules that made it.
_BEFORE_VERSION_5 = {
    "meli_applies": N_("Meli's index applies where confined masonry is at least as strong as each other group."),
    "shiga_applies": N_(
        "Shiga's index applies where concrete walls are at least as strong as each other group. "
        "Masonry counts as its strength over 16 kgf/cm²."
    ),
}


def assumptions_section(result: ResultDocument) -> Section:
    settings = {name: number(result["settings"][name]) for name in result["settings"]}
    wordings = ASSUMPTIONS | (_BEFORE_VERSION_5 if result["method_version"] in ("1", "2", "3", "4") else {})
    blocks: list[Block] = []
    for mark, heading in MARK_HEADINGS.items():
        texts = [_(wordings[each["code"]], **settings) for each in result["assumptions"] if each["mark"] == mark]
        if texts:
            blocks += [Heading(_(heading)), Bullets(texts)]
    version = _("Computed with version {version} of the methods.", version=result["method_version"])
    blocks.append(Paragraph(f"{_(SCREENING_NOTICE)} {version}", "muted"))
    return Section("assumptions", _("Assumptions and unconfirmed limits"), blocks)
