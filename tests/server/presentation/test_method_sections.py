import re

import pytest
from hypothesis import given

from server.languages import use_language
from server.methods import demands
from server.methods.registry import METHODS
from server.presentation import method_sections as sections
from server.presentation.blocks import Figure, Table
from server.presentation.methods.assumptions import ASSUMPTIONS
from server.presentation.methods.views import VIEWS
from server.presentation.sections import all_sections
from server.presentation.text import render_text
from server.review.survey.layout import findings
from survey_forms.drawing import primitives
from survey_forms.schema.site import DEMANDS
from tests.server.methods import published
from tests.server.methods.buildings import assessed, column, post, storey, survey, wall
from tests.server.methods.strategies import quick, surveys
from tests.support.cases import CASE_NAMES, load_case, load_misleading
from tests.support.drawing import l_shaped_block
from tests.support.monitoring import again, crack, first_visit

SPECTRUM = {"sds_g": 1, "sd1_g": 0.6, "long_period_s": 6, "site_class": "C", "weight_kn": 9000, "c0": 1.3, "cm": 1}
SHORT_CURVE = {"id": "c", "direction": "x", "state": "as_built", "displacements_mm": [20, 50], "shears_kn": [3e3, 3e3]}
UNFINISHED = {
    "drift": {},
    "pushover": {"curves": [{"id": "c1"}, SHORT_CURVE], "hinges": [{"id": "h"}]},
    "el_salvador": {"walls": [{"id": "w"}]},
}
EXAMPLES = {
    **{name: load_case(name) for name in CASE_NAMES},
    "drift": published.block_e(plan={"joint_width_cm": 4}),
    "pushover": survey(studies={"pushover": published.pavilion_study()}),
    "short curve": survey(studies={"pushover": {**SPECTRUM, "curves": [{**SHORT_CURVE, "period_s": 0.5}]}}),
    "rigid roof": published.health_unit(published.RIGID_ROOF),
    "flexible roof": published.health_unit(published.FLEXIBLE_ROOF),
    "unfinished": survey(studies=UNFINISHED),
    "unknown": survey(
        structure={"concrete_strength_source": "unknown"},
        site={"demand": "nec15", "zone": 5, "soil": "E", "region": "coast", "u": 1.5},
    ),
    "post": post(soil="unknown", kind="masonry_wall", with_plaster=True, plaster_cm=1),
    "isolated": survey(structure={"isolated": True}),
    "adobe": survey(structure={"system": "earthen"}, studies=UNFINISHED),
    "doubtful": load_misleading("period-slip"),
    "drawn": l_shaped_block(),
    "odd": survey(
        storey(wall(end_columns=2), stable_without="concrete_walls"),
        plan={"wing_length_m": 9, "wing_width_m": 3, "atrium_area_m2": 30},
        site={"demand": "nch433", "zone": 1, "soil": "C"},
    ),
}
CLASS_LIMITS = {"el_salvador_low_points": 4500, "el_salvador_medium_points": 3000}


def every_section(document, settings=None):
    result = assessed(document, settings)
    groups = (sections.leading_sections, sections.advice_sections, sections.further_sections)
    found = [section for group in (*groups, sections.arithmetic_sections) for section in group(document, result)]
    return {section.id: section for section in found}


def text_of(document, section_id, settings=None):
    return " ".join(render_text([every_section(document, settings)[section_id]]).split())


def assert_sound(document):
    found = every_section(document).values()
    assert not re.search(r"[{}]|\b(None|nan|inf)\b", render_text(found))
    for block in (block for section in found for block in section.blocks):
        if isinstance(block, Table):
            assert {len(row.cells) for row in block.rows} == {len(block.columns)}
        if isinstance(block, Figure):
            assert not re.search(r"\b(nan|inf)\b", primitives.to_svg(block.drawing))


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_is_presented_whole(name, language):
    with use_language(language):
        assert_sound(EXAMPLES[name])


@quick
@given(surveys)
def test_any_valid_survey_is_presented_whole(document):
    assert_sound(document)


def test_an_ordinary_survey_leads_with_hirosawa_and_meli_and_shows_no_study():
    ordinary = ["conclusion", "hirosawa", "meli", "advice", "shiga", "regularity", "hassan-sozen"]
    ordinary += ["arithmetic", "assumptions"]
    assert list(every_section(EXAMPLES["mixed-ward"])) == ordinary
    assert set(every_section(EXAMPLES["unfinished"])) - set(ordinary) == {"drift", "pushover", "el-salvador"}


def test_advice_is_not_set_beside_a_result_of_another_version_of_the_methods():
    result = {**assessed(EXAMPLES["mixed-ward"]), "method_version": "0"}
    assert "Reassess" in render_text(sections.advice_sections(EXAMPLES["mixed-ward"], result))


def test_the_arithmetic_can_be_followed_by_hand():
    text = text_of(survey(storey(column(), wall()), plan={"symmetric": False}), "arithmetic")
    assert "Cw · Concrete wall (H/L ≤ 2) 12 × f'c / 200 8000 12.000 0.9600" in text
    assert "Mode B, which governs: E0 = 2/2 × (1 × 0.96 + 0.7 × 0.112) × 1 = 1.0384" in text
    assert "Is = 1.0384 × 0.9 × 1 = 0.9346" in text


def test_each_stress_is_what_its_formula_gives():
    ground = storey(column(), wall(), *(wall(kind) for kind in ("infill_wall", "confined_wall", "unreinforced_wall")))
    document = survey(ground, storey(), storey(), structure={"concrete_strength_kgf_cm2": 170})
    [section] = [each for each in all_sections(document, assessed(document)) if each.id == "arithmetic"]
    rows = next(each for each in section.blocks if "direction X" in getattr(each, "caption", "")).rows
    assert len(rows) == 5
    for _name, formula, _area, stress, _c in (row.cells for row in rows):
        in_numbers = formula.replace("×", "*").replace("f'c", "170").replace("τ0", "5")
        assert eval(in_numbers) == pytest.approx(float(stress), abs=0.0005)


def test_a_value_reads_the_same_where_it_is_used_again():
    text = text_of(survey(storey(wall(length_m=7.681875), weight_tf=100)), "arithmetic")
    assert "× 1 = 1.8437" in text and "Is = 1.8437 ×" in text


def test_unconfirmed_limits_are_marked_with_the_values_that_were_used():
    document, settings = EXAMPLES["three-storey-masonry"], {"meli_light_percent": 1.3}
    assert "light damage from 1.3 %" in text_of(document, "assumptions", settings)
    assert all("unconfirmed" in text_of(document, name) for name in ("conclusion", "meli", "regularity"))


def test_every_assumption_has_words_and_every_wording_has_a_use():
    results = [assessed(document, CLASS_LIMITS) for document in EXAMPLES.values()]
    results.append(assessed(again(first_visit(crack(width_mm=0.1)), "2026-02-01", k1=0.1)))
    assert {each["code"] for result in results for each in result["assumptions"]} == set(ASSUMPTIONS)


def test_an_observed_category_that_means_evacuation_comes_before_a_safe_verdict():
    document = survey(storey(column(count=30)), condition={"damage_category": 3})
    assert every_section(document)["conclusion"].blocks[0].tone == "bad"
    assert "category 3. What to do next" in text_of(document, "conclusion")
    assert "(annex B) prescribes: “Shore and evacuate." in text_of(document, "conclusion")


def test_a_block_to_be_demolished_gets_one_message():
    sections_of = every_section(load_misleading("category-4"))
    assert "needs more wall" not in render_text(sections_of.values())
    assert [name for name, section in sections_of.items() if "Safe" in render_text([section])] == ["hirosawa"]


@pytest.mark.parametrize("name", ["soft-storey", "columns-in-mm", "category-4", "strong-damage"])
def test_nothing_is_green_unless_the_block_passes(name):
    assert "'good'" not in repr(every_section(load_misleading(name)))
    assert "'good'" in repr(every_section(survey(storey(column(count=30))))["hirosawa"])


def test_every_failed_check_of_a_study_shows_while_its_section_is_folded():
    document = published.block_e(plan={"joint_width_cm": 0}, studies={"drift": {"partition_gap_cm": 0}})
    shown = [block.text for block in findings(every_section(document)["drift"])]
    assert [text.split()[0] for text in shown] == ["Every", "Joint", "Movement"]


def test_a_density_never_reads_as_the_limit_that_it_misses():
    walls = [wall("confined_wall", 5.7485, direction, count=2) for direction in "xy"]
    text = render_text(every_section(survey(storey(*walls, area_m2=200))).values())
    assert "1.1497" in text and not re.search(r"1\.150(?!\d)", text)


def test_every_method_with_a_section_has_a_view_and_every_demand_its_declarations():
    assert list(VIEWS) == [method.key for method in METHODS if method.has_section]
    assert list(demands.DEMANDS) == list(DEMANDS)


@pytest.mark.parametrize(
    ("name", "section_id", "phrase"),
    [
        ("unfinished", "drift", "Storey 1 › Stiffness along X: not entered."),
        ("unfinished", "pushover", "Curve 1: attach a table"),
        ("unfinished", "el-salvador", "- F1 Cracks and decay: not entered."),
        ("mixed-ward", "regularity", "it needs the position of every column and wall"),
        ("mixed-ward", "advice", "Adding 3.6 m of concrete wall, 20 cm thick, would give Is = 0.589."),
        ("unknown", "conclusion", "is Grieta's reading"),
        ("unknown", "conclusion", "unconfirmed range: Concrete strength f'c 120 kgf/cm² – 280 kgf/cm²"),
        ("unknown", "unknown-values", "1 X 0.067 · Fails 0.157 · Fails"),
        ("unknown", "arithmetic", "Iso (R = 2) 1.4 × 1.5 × 0.72 / 2 = 0.7560"),
        ("adobe", "drift", "only for buildings of concrete or masonry"),
        ("doubtful", "doubts", "Structure › Fundamental period 3 s Over twice the 0.3 s estimated"),
        ("doubtful", "doubts", "lowers the demand. Not confirmed"),
        ("mixed-ward", "arithmetic", "Iso = Fac · 2.1 · S · A0 / R"),
        ("drift", "drift", "4.28 cm; there are 4 cm · Fails"),
        ("pushover", "pushover", "As built It does not meet the level"),
        ("pushover", "pushover", "Retrofitted It meets the level"),
        ("short curve", "pushover", "The curve ends at 50.00 mm, before the target"),
        ("flexible roof", "el-salvador", "Total FPE + FDE 4293.75 4293.75"),
        ("rigid roof", "el-salvador", "their own copy of the method's tables"),
    ],
)
def test_a_section_says(name, section_id, phrase):
    assert phrase in text_of(EXAMPLES[name], section_id)


def test_what_if_sets_the_changed_result_beside_the_stored_one():
    document = survey(storey(column(count=7)))
    section = sections.what_if_section(document, assessed(document), {"weight_percent": 50})
    assert "Hirosawa's index Fails Passes Lowest Is 0.784 1.568" in " ".join(render_text([section]).split())
