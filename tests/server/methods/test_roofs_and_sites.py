"""Light roofs, walls that fall outwards, what a surveyor cannot know, isolation and the site's hazards."""

import pytest
from pytest import approx

from server.methods.advice import what_if
from survey_forms.checks.reminders import reminders
from survey_forms.checks.validation import errors, validate
from survey_forms.schema.site import DEMANDS
from survey_forms.wording.conclusion import conclusion
from tests.server.methods.buildings import assessed, codes, column, post, storey, survey, wall


def words(document):
    said = conclusion(assessed(document), document)
    return " ".join([*said["findings"], *said["warnings"], *said["lines"]])


def weights_tf(document):
    result = assessed(document)
    ends = (result, result["unknown_values"]["favourable"])
    return [each["hirosawa"]["storeys"][-1]["weight_kgf"] / 1000 for each in ends]


def test_a_storey_without_a_slab_is_weighed_from_its_parts():
    # 16.8 m³ and 120 m² of masonry, under 112 m² of roof.
    assert weights_tf(post()) == approx([11.2 + 33.6 + 6, 3.36 + 11.34])
    assert weights_tf(post({"roof": "tile"})) == approx([22.4 + 33.6 + 6, 11.2 + 11.34])
    assert weights_tf(post(kind="concrete_wall")) == approx([11.2 + 40.32, 3.36 + 20.16])
    assert weights_tf(post({"roof": "slab"})) == weights_tf(post({"roof": None})) == approx([156.8, 89.6])


def test_a_sound_post_passes_and_is_told_what_was_left_out():
    assert (validate(post()), codes(post())) == ([], ("passes", []))
    assert "out of its plane was not calculated" in words(post()) and "tanks or snow" in words(post())
    assert codes(post({"roof": None}))[0] == "study"


def test_a_weight_that_was_entered_outranks_the_take_off():
    for document in (post({"weight_tf": 112}), post(weight_source="assumed", unit_weight_tf_m2=1)):
        assert assessed(document)["hirosawa"]["storeys"][0]["weight_kgf"] == 112_000


def test_a_roof_under_another_storey_buys_no_lighter_weight():
    document = post()
    document["storeys"].append(storey(id="s2", elements=[column(id="c")], weight_tf=None))
    assert assessed(document)["hirosawa"]["storeys"][0]["weight_kgf"] == approx(1400 * 212)
    assert [each["code"] for each in validate(document)] == ["roof_under_storey"]


@pytest.mark.parametrize(
    ("document", "outcome"),
    [
        (post({"ring_beam": "no"}), ("study", ["unrestrained_walls"])),
        (post({"ring_beam": "not_seen"}), ("inconclusive", ["unknown_restraint"])),
        (
            post({"ring_beam": None, "roof": "tile"}, masonry_shear_strength_kgf_cm2=7),
            ("inconclusive", ["unknown_restraint"]),
        ),
        (post({"ring_beam": "no"}, kind="concrete_wall"), ("passes", [])),
        (post({"height_m": 3.5}, masonry_shear_strength_kgf_cm2=9), ("passes", [])),
        (post({"height_m": 3.6}, masonry_shear_strength_kgf_cm2=9), ("inconclusive", ["slender_walls"])),
        (post(hazards=["tsunami"]), ("passes", [])),
        *[
            (post(hazards=[each]), ("inconclusive", ["site_hazard"]))
            for each in ("liquefaction", "landslide", "fault_rupture")
        ],
    ],
)
def test_what_no_index_sees(document, outcome):
    assert codes(document) == outcome


def test_the_limit_of_slenderness_is_a_setting():
    assert codes(post(), {"slender_wall_ratio": 17}) == ("inconclusive", ["slender_walls"])


def test_the_conclusion_names_every_hazard():
    text = words(post(hazards=["tsunami", "landslide", "liquefaction", "fault_rupture"]))
    assert all(name in text for name in ("tsunami", "landslide", "liquefaction", "fault rupture"))


def test_plaster_is_taken_off_every_wall_once():
    plastered = post(thickness_cm=19, with_plaster=True, plaster_cm=5)
    assert assessed(plastered) == assessed(post())
    assert what_if(plastered, {"weight_percent": 110}) == what_if(post(), {"weight_percent": 110})
    assert {each["code"] for each in errors(post(with_plaster=True, plaster_cm=14))} == {"only_plaster"}
    assert {each["path"] for each in errors(post(with_plaster=True))} == {"structure.plaster_cm"}


def test_masonry_that_cannot_be_told_is_assessed_both_ways():
    result = assessed(post(kind="masonry_wall"))
    assert result["hirosawa"]["storeys"] == assessed(post(kind="unreinforced_wall"))["hirosawa"]["storeys"]
    [reason] = result["outcome"]["reasons"]
    assert (reason["code"], reason["passes_at"]) == ("unknown_value", "confined_wall")
    assert "That is settled with: confined masonry." in words(post(kind="masonry_wall"))


SITES = {
    "nch433": {"zone": 3},
    "e030_2018": {"zone": 2, "u": 1.5},
    "e030_2026": {"zone": 4, "u": 1.5},
    "nsr10": {"aa": 0.45, "av": 0.4, "u": 1.5},
    "nec15": {"zone": 6, "region": "coast", "u": 1.5},
}


@pytest.mark.parametrize("code", SITES)
@pytest.mark.parametrize("storeys", [1, 8])
def test_an_unknown_soil_spans_every_demand_that_the_code_tabulates(code, storeys):
    def on(soil):
        return survey(*[storey()] * storeys, site={"demand": code, "soil": soil, **SITES[code]})

    [classes] = [field.notes for field in DEMANDS[code].fields if field.name == "soil"]
    demands = [assessed(on(soil))["hirosawa"]["iso"] for soil in classes if not errors(on(soil))]
    result = assessed(on("unknown"))
    ends = result["hirosawa"]["iso"], result["unknown_values"]["favourable"]["hirosawa"]["iso"]
    assert ends == (max(demands), min(demands))
    assert "site study are not covered" in words(on("unknown"))


def test_an_unknown_soil_is_worth_finding_where_it_decides():
    assert "soil D, or one with a lower demand." in words(post(soil="unknown", masonry_shear_strength_kgf_cm2=4.8))


def test_on_isolators_the_indices_give_no_reason_and_damage_still_does():
    for count in (1, 30):
        document = survey(storey(column(count=count)), structure={"isolated": True})
        assert codes(document) == ("inconclusive", ["outside_scope"])
    assert assessed(document)["hirosawa"]["ratio"] == approx(4.2)
    assert codes(document | {"condition": {"findings": [], "damage_category": 3}})[0] == "urgent"


def asked(document):
    return {each["code"] for each in reminders(document) if each} - {"checklist_open", "no_source", "no_walls"}


def test_what_is_asked_before_leaving():
    answered = post(with_plaster=False)
    assert (asked(answered), asked(post())) == (set(), {"plaster_open"})
    assert (
        asked(post({"roof": None}, with_plaster=False))
        == asked(post({"ring_beam": None}, with_plaster=False))
        == {"roof_open"}
    )
    assert asked(answered | {"condition": {"findings": ["wall_cracks"]}}) == {"cracks_not_recorded"}
    door = {"openings": [{"id": "o", "kind": "door", "start_m": 1, "width_m": 1}]}
    for elements, found in (
        ([wall(length_m=10)], {"no_openings"}),
        ([wall(length_m=4.6, x_m=at, y_m=0) for at in (2.5, 7.5)], {"no_openings"}),
        ([wall(length_m=10, x_m=5, y_m=5)], set()),
        ([wall(length_m=10, **door)], set()),
        ([wall(x_m=5, y_m=5), column()], {"partly_placed"}),
    ):
        assert asked(survey(storey(*elements), structure={"with_plaster": False})) == found
