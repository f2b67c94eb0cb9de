from io import BytesIO

import pytest

from survey_forms.schema.studies import STUDIES
from tests.server.exchange.saving import as_csv, as_xlsx
from tests.support.cases import load_case
from tests.support.forms import accept, choose
from tests.support.portfolio import words

PUSHOVER = ["studies", "pushover"]
CURVE = [*PUSHOVER, "curves", "c1"]
ETABS = [
    ["TABLE:  Base Shear vs Monitored Displacement"],
    ["Step", "Monitored Displ", "Base Force"],
    ["", "mm", "kN"],
    [0, 0, 0],
    [1, -63.38, -6098.12],
    [2, -237.78, -15218.5],
]


def upload(pages, content, extra=(), **fields):
    return pages.edit(CURVE, extra={"table": (BytesIO(content), "curve"), **dict(extra)}, **fields)


def attach(pages, content, **fields):
    return accept(pages.browser, upload(pages, content, **fields))


@pytest.mark.parametrize("study", [study.name for study in STUDIES.fields])
def test_an_empty_study_says_what_it_lacks_stops_nothing_and_can_be_removed(masonry, study):
    before, anchor = masonry.view, f'id="{study.replace("_", "-")}"'
    assert anchor not in masonry.get().text
    assert "Remove the study" in words(masonry.edit(["studies", study]))
    assert anchor in masonry.get().text
    assert masonry.view["result"]["hirosawa"] == before["result"]["hirosawa"]
    masonry.remove(["studies", study])
    assert masonry.view["survey"] == before["survey"]


def test_the_drift_study_takes_and_removes_the_storeys_stiffnesses(masonry):
    stiffnesses = {f"storey{level}.stiffness_{axis}_tf_m": "150000" for level in (1, 2, 3) for axis in "xy"}
    masonry.edit(["studies", "drift"], extra=stiffnesses)
    ground = masonry.view["result"]["drift"]["storeys"][0]
    assert ground["drift_m"] == pytest.approx(ground["shear_tf"] / 150_000)
    masonry.remove(["studies", "drift"])
    assert masonry.view["survey"] == load_case("three-storey-masonry")


@pytest.mark.parametrize("content", [as_xlsx(ETABS), as_csv(ETABS, ";", "utf-16", ",")], ids=["xlsx", "csv"])
def test_an_attached_curve_gives_its_performance_level(masonry, content):
    page = attach(masonry, content, direction="x", state="as_built", yield_mm="63,38", point_mm="128,45")
    (curve,) = masonry.view["result"]["pushover"]["curves"]
    assert (curve["level"], curve["ductility"]) == ("life_safety", pytest.approx(3.75, abs=0.005))
    assert "Life safety" in words(page)


def test_a_curve_keeps_its_points_when_edited_and_can_be_removed(masonry):
    attach(masonry, as_csv(ETABS), direction="x")
    masonry.edit(CURVE, label="Push X")
    (curve,) = masonry.view["survey"]["studies"]["pushover"]["curves"]
    assert (curve["label"], curve["displacements_mm"]) == ("Push X", [0, 63.38, 237.78])
    masonry.remove(CURVE)
    assert not masonry.view["survey"]["studies"]["pushover"]["curves"]


def test_a_curve_without_units_is_refused_until_they_are_chosen(masonry):
    bare = as_csv([ETABS[1], *ETABS[3:]])
    page = upload(masonry, bare, label="kept as typed")
    assert page.status_code == 422
    page = choose(
        masonry.browser, choose(masonry.browser, page, **{"unit.displacement": "cm"}), **{"unit.base_shear": "kN"}
    )
    assert "It reaches 2377.8 mm" in words(page) and "studies" not in masonry.view["survey"]
    accept(masonry.browser, page)
    assert masonry.view["survey"]["studies"]["pushover"]["curves"][0]["label"] == "kept as typed"
    # The headings are the same, but a unit is never remembered.
    assert upload(masonry, bare).status_code == 422


def test_a_file_sent_with_a_wrong_value_is_asked_for_again(masonry):
    assert "Choose the file again" in words(upload(masonry, as_csv(ETABS), period_s="slow"))


def test_a_new_curve_needs_its_file(masonry):
    assert "Choose a CSV or XLSX file." in words(masonry.edit(CURVE, direction="x"))


def test_the_el_salvador_points_add_up_as_published(masonry):
    points = {"f1": "500", "f2": "250", "f3": "250", "f4": "250", "neighbours": "250", "design": "300"}
    points |= {"f5": "193,75", "f6": "0", "f7": "0", "f5_correction": "1", "f6_correction": "1", "f7_correction": "1"}
    points |= {"main_points": "1200", "foundation_points": "1100", "supervision": "1"}
    masonry.edit(["studies", "el_salvador"], rigid_roof="false", **points)
    assert masonry.view["result"]["el_salvador"]["total_x"] == 4293.75
    masonry.edit(["studies", "el_salvador", "walls", "w1"], label="X1", direction="x", gross_area_m2="12")
    assert "Worksheet wall X1" in words(masonry.get("/studies"))
