import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from server.exchange.errors import FileError
from server.exchange.tables.capacity_curve import DISPLACEMENT_UNITS, FORCE_UNITS, read_capacity_curve
from server.exchange.tables.choices import Choices
from tests.server.exchange.saving import as_csv, as_xlsx

ETABS = [
    ["TABLE:  Base Shear vs Monitored Displacement"],
    ["Step", "Monitored Displ", "Base Force", "A-B", "B-C", "Total"],
    ["", "mm", "kN"],
    [0, 0, 0, 800, 0, 800],
    [1, -63.375, -6098.1204, 790, 10, 800],
    [2, -237.78, -15218.5, 500, 300, 800],
]
SAP2000 = [
    ["TABLE:  Pushover Capacity Curve"],
    ["LoadCase", "Step", "Displacement", "BaseForce", "AtoB"],
    ["Text", "Unitless", "m", "Tonf", "Unitless"],
    ["PUSH+X", 0, -0.0005, 0, 80],
    ["PUSH+X", 1, 0.0195, 100, 79],
    ["PUSH+X", 2, 0.0995, 150, 60],
    ["PUSH+X", 3, 0.0985, 90, 60],
    ["PUSH-X", 0, 0, 0, 80],
    ["PUSH-X", 1, -0.03, 120, 80],
]


def curve_of(text, **options):
    return read_capacity_curve(text.encode(), **options)


@pytest.mark.parametrize(
    "data", [as_xlsx(ETABS), as_csv(ETABS), as_csv(ETABS, ";", "utf-16", ",")], ids=["xlsx", "csv", "es"]
)
def test_a_negative_push_is_read_as_a_positive_curve(data):
    curve = read_capacity_curve(data)
    assert (curve.displacements_mm, curve.shears_kn) == ([0, 63.375, 237.78], [0, 6098.1204, 15218.5])
    assert "signs were reversed" in curve.notes[0]


def test_the_gravity_offset_is_removed_and_a_step_back_keeps_its_loss_of_strength():
    curve = read_capacity_curve(as_xlsx(SAP2000), Choices({"case": "PUSH+X"}))
    assert curve.displacements_mm == [0, 20, 100, 100]
    assert curve.shears_kn == pytest.approx([0, 980.665, 1470.9975, 882.5985])
    assert (curve.load_case, len(curve.notes)) == ("PUSH+X", 4)
    assert "BaseForce: converted from tf to kN." in curve.notes


def test_one_of_several_load_cases_must_be_named():
    with pytest.raises(FileError, match=r"PUSH\+X, PUSH-X"):
        read_capacity_curve(as_csv(SAP2000))


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("Desplazamiento (cm),Cortante basal [kN]", {}),
        ("roof_displacement_cm,base_shear_kN", {"choices": Choices({"unit.base_shear": "kN"})}),
        ("Displacement,Base Shear", {"choices": Choices({"unit.displacement": "cm", "unit.base_shear": "kN"})}),
    ],
)
def test_units_come_from_the_heading_or_the_user_and_the_origin_is_added(header, options):
    assert curve_of(f"{header}\n1,100\n5,150", **options).displacements_mm == [0, 10, 50]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("displacement,base_shear\n1,100\n5,150", {}, "column A.*Choose the unit"),
        ("displacement_m,base_shear_kN\nmm,kN\n1,100\n5,150", {}, "Two units are given: m, mm"),
        ("displacement,base_shear\nmm,stones\n1,100\n5,150", {}, "Row 2, column B.*“stones”"),
        ("displacement_mm,base_shear_kN\n1,100\n5,", {}, "Row 3, column B.*needed"),
        ("displacement_mm,base_shear_kN\n0,0", {}, "at least two points"),
        ("displacement_mm,base_shear_kN\n0,0\n9,100\n1,20\n12,150", {}, "Row 4: The curve turns back"),
        ("displacement_mm,base_shear_kN\n9,150\n8,140\n3,100\n0,0", {}, "Row 4: The curve turns back"),
        ("displacement_mm,base_shear_kN\n10,500\n60,700\n10,600\n50,1600", {}, "Row 5: The curve turns back"),
        ("displacement_mm,base_shear_kN\n" + "1,1\n" * 2000, {}, "fewer than 2000"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_doubtful_curve_is_refused(text, options, message):
    with pytest.raises(FileError, match=message):
        curve_of(text, **options)


@settings(derandomize=True, deadline=None)
@given(
    steps=st.lists(st.integers(1, 500), min_size=2, max_size=8, unique=True).map(sorted),
    length=st.sampled_from(list(DISPLACEMENT_UNITS)),
    force=st.sampled_from(list(FORCE_UNITS)),
    signs=st.tuples(st.sampled_from([1, -1]), st.sampled_from([1, -1])),
)
def test_units_and_signs_do_not_change_a_curve(steps, length, force, signs):
    rows = [[signs[0] * step / DISPLACEMENT_UNITS[length], signs[1] * 7 * step / FORCE_UNITS[force]] for step in steps]
    curve = read_capacity_curve(as_csv([["Displacement", "BaseForce"], [length, force], *rows]))
    assert curve.displacements_mm == pytest.approx([0, *steps])
    assert curve.shears_kn == pytest.approx([0, *(7 * step for step in steps)])


HEADER = "Paso;Desplazamiento (mm);Cortante (kN)\n"
PUSH = "0;0;0\n1;10;500\n2;30;800\n3;60;400\n"


@pytest.mark.parametrize(
    "last", ["Total;100;1700", "Máximo;60;800", "Pico;30;800", ";60;800", "4;100;1700", "Fuente: ETABS"]
)
def test_a_row_that_sums_the_curve_up_is_left_out_and_said_to_be(last):
    curve = curve_of(HEADER + PUSH + last)
    assert curve.shears_kn == [0, 500, 800, 400]
    assert [note[:15] for note in curve.notes] == ["Row 6: Left out"]


@pytest.mark.parametrize("between", [f"\n{HEADER}0;0;0\n", "Empuje Y\n", "4;0;0\n"])
def test_curves_one_under_another_are_chosen_between(between):
    first_step = 5 if between.startswith("4") else 1
    text, choices = f"{HEADER}{PUSH}{between}{first_step};10;900\n{first_step + 1};50;1600", Choices()
    with pytest.raises(FileError, match="several curves: Rows 2 to 5; Rows"):
        curve_of(text, choices=choices)
    assert [question.key for question in choices.open_questions] == ["curve"]
    assert [curve_of(text, choices=Choices({"curve": each})).shears_kn[-1] for each in "12"] == [400, 1600]


def test_inches_kips_and_quoted_thousands_are_read():
    assert curve_of("Displacement,Base Shear\ninch,kips\n0,0\n1,50").shears_kn == pytest.approx([0, 222.41108])
    assert curve_of('Displacement (mm),Base Force (kN)\n0,0\n10,"1,250"\n30,"2,100"').shears_kn == [0, 1250, 2100]
