from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from server.languages import use_language
from survey_forms.domain.elements import CLASS_LABELS
from survey_forms.drawing import primitives
from survey_forms.drawing.plan import draw_storey
from survey_forms.drawing.plan_symbols import legend_sample
from tests.support.cases import load_case
from tests.support.examples import tries


@pytest.fixture(autouse=True)
def english():
    with use_language("en"):
        yield


def of_kind(drawing, kind, **paint):
    return [s for s in drawing["shapes"] if s["shape"] == kind and all(s.get(k) == v for k, v in paint.items())]


def words(drawing):
    return [shape["text"] for shape in of_kind(drawing, "text")]


def test_columns_are_to_scale_with_y_up():
    drawing = draw_storey(load_case("frame-pavilion"), "s2")
    *columns, _in_legend = of_kind(drawing, "rect", fill=primitives.INK)
    scale = columns[0]["width"] / 0.6
    assert len(columns) == 28
    assert columns[-1]["x"] - columns[0]["x"] == pytest.approx(34.5 * scale)
    assert columns[0]["y"] - columns[-1]["y"] == pytest.approx(13.5 * scale)
    assert drawing["title"] == "Plan of storey 2"
    assert [label for label in CLASS_LABELS.values() if label in words(drawing)] == [CLASS_LABELS["column"]]


def test_a_column_short_in_one_direction_is_ringed():
    survey = load_case("frame-pavilion")
    survey["storeys"][0]["elements"][3]["clear_height_y_m"] = 1.2
    drawing = draw_storey(survey, "s1")
    assert len(of_kind(drawing, "circle", stroke=primitives.BAD)) == 2  # on the plan and in the legend
    assert CLASS_LABELS["short_column"] in words(drawing)


def test_classes_differ_without_their_colours():
    def in_grey(shape):
        return sorted(
            (key, value == primitives.WHITE if key in ("fill", "stroke") else value) for key, value in shape.items()
        )

    assert len({str([in_grey(s) for s in legend_sample(name, 0, 0)]) for name in CLASS_LABELS}) == len(CLASS_LABELS)


def test_cracks_are_pinned_with_their_numbers_and_the_rest_is_counted():
    survey = load_case("frame-pavilion")
    survey["storeys"][0]["elements"].append({"id": "many", "kind": "column", "count": 5})
    survey["cracks"] = [
        {"id": "elsewhere", "storey": "s2", "element": "s2e1"},
        {"id": "a", "storey": "s1", "element": "s1e9", "material": "concrete", "width_mm": 2},
        {"id": "b", "storey": "s1", "element": "s1e9"},
        {"id": "c", "storey": "s1", "x_m": 20, "y_m": 10},
        {"id": "d", "storey": "s1", "element": "many"},
    ]
    drawing = draw_storey(survey, "s1")
    pins = {shape["text"]: shape["x"] for shape in of_kind(drawing, "text", fill=primitives.WHITE)}
    assert list(pins) == ["2", "3", "4", "n"]
    assert pins["2"] < pins["3"] < pins["4"]
    assert "Elements not drawn, for lack of a position or size: 5" in words(drawing)
    assert "Cracks not drawn, for lack of a position: 1" in words(drawing)


def test_axes_and_centres_are_named():
    survey = load_case("frame-pavilion")
    survey["plan"].update(axes_x_m=[0, 5.75], axes_y_m=[0, 4.85])
    drawing = draw_storey(survey, "s1", {"mass": (17.25, 6.75), "rigidity": None})
    assert {"1", "2", "A", "B", "Centre of mass"} <= set(words(drawing))
    assert "Centre of rigidity" not in words(drawing)


def test_a_storey_without_positions_has_no_drawing():
    assert draw_storey(load_case("mixed-ward"), "s1") is None


HALF_TYPED = st.sampled_from([None, "", "1,", True, 0, -3, 1e50, 1e-300, 0.4, 3, 30])
NUMBERS = ["x_m", "y_m", "size_x_cm", "size_y_cm", "length_m", "thickness_cm", "count", "clear_height_m", "end_columns"]


@settings(derandomize=True, max_examples=tries(200))
@given(
    st.sampled_from(["column", "concrete_wall", "infill_wall", "tower", None]),
    st.dictionaries(
        st.sampled_from([*NUMBERS, "direction", "height_m", "length_x_m", "width_mm"]), HALF_TYPED, max_size=3
    ),
)
def test_any_draft_can_be_drawn(kind, slips):
    whole = dict.fromkeys(NUMBERS, 1) | {"direction": "x", "height_m": 3, "length_x_m": 9, "length_y_m": 9} | slips
    survey = {
        "plan": whole,
        "storeys": [{**whole, "id": "s", "elements": [{**whole, "id": "e", "kind": kind}]}],
        "cracks": [{**whole, "id": "c", "storey": "s"}, {"id": "d", "storey": "s", "x_m": 0, "y_m": 0}],
    }
    drawing = draw_storey(survey, "s")
    assert len(ElementTree.fromstring(primitives.to_svg(drawing))) == len(drawing["shapes"])
    assert drawing["height"] < 800
