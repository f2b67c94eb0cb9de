"""Confirming doubtful values, and the fields that depend on a choice."""

import io

from pypdf import PdfReader

from tests.support.cases import load_misleading
from tests.support.portfolio import sound, words

SIDE = ["storeys", "s1", "elements", "s1e1"]


def outcome(pages):
    return pages.view["result"]["outcome"]["code"]


def test_a_supervisor_confirms_like_values_together_and_the_report_says_who(opened):
    pages = opened(load_misleading("columns-in-mm"))
    assert "Others with this same value: 2." in words(pages.get())
    assert "Approving does not settle these: Doubtful values to correct or confirm (2)" in words(pages.get())

    pages.post("/confirm", [*SIDE, "size_x_cm"], revision=pages.view["head"])
    assert outcome(pages) == "inconclusive"
    answer = pages.post("/confirm", [*SIDE, "size_y_cm"], revision=pages.view["head"])

    assert "Outcome: Inconclusive → Passes the preliminary evaluation." in words(answer)
    assert "Approving does not settle" not in words(pages.get())
    report = PdfReader(io.BytesIO(pages.get("/report.pdf", language="en").data))
    assert "".join(page.extract_text() for page in report.pages).count("Confirmed by supervisor") == 6


def test_a_confirmation_holds_only_for_the_value_that_the_supervisor_read(opened):
    pages, period = opened(load_misleading("period-slip")), ["structure", "period_s"]
    read = pages.view["head"]
    pages.edit_on_tablet(period, 4)
    pages.post("/confirm", period, revision=read)
    assert outcome(pages) == "inconclusive"
    assert "no longer in doubt" in words(pages.post("/confirm", ["block"], revision=read))


def test_a_strength_becomes_unknown_and_known_again(opened):
    pages, strength = opened(sound("Posta", ratio=1.3)), ["structure", "concrete_strength_kgf_cm2"]
    pages.edit(strength, concrete_strength_source="unknown")
    assert "concrete_strength_kgf_cm2" not in pages.view["survey"]["structure"]
    assert "That is settled with: Concrete strength f'c ≥ 193 kgf/cm²" in words(pages.get())
    pages.edit(strength, concrete_strength_source="tested", concrete_strength_kgf_cm2="210")
    assert outcome(pages) == "passes"
    assert "Tested" in words(pages.get())


def test_a_building_becomes_adobe_and_masonry_again(opened):
    pages, system = opened(load_misleading("adobe-as-masonry")), ["structure", "system"]
    pages.edit(system, system="earthen")
    assert [reason["code"] for reason in pages.view["result"]["outcome"]["reasons"]] == ["earthen"]
    for path in ("", "/advice", "/history", "/elements", "/studies", "/report.pdf"):
        assert pages.get(path).status_code == 200
    pages.edit(system, system="walls", masonry_shear_strength_kgf_cm2="3", unit_weight_tf_m2="1")
    assert pages.view["result"]["hirosawa"]


def test_another_code_takes_no_zone_or_soil_from_the_last(opened):
    pages, demand = opened(load_misleading("soft-storey")), ["site", "demand"]
    assert pages.edit(demand, demand="e030_2018").status_code == 422
    own = {"value.e030_2018.zone": "3", "value.e030_2018.soil": "S1", "value.e030_2018.u": "1.5"}
    pages.edit(demand, demand="e030_2018", extra=own)
    assert pages.view["survey"]["site"] == {"demand": "e030_2018", "zone": 3, "soil": "S1", "u": 1.5}
    pages.edit(demand, demand="nch433", zone="3", soil="II")
    assert pages.view["survey"]["site"] == {"demand": "nch433", "zone": 3, "soil": "II"}
