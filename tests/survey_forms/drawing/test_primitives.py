from xml.etree import ElementTree

from hypothesis import given, settings
from hypothesis import strategies as st

from survey_forms.drawing import primitives
from tests.support.examples import tries


def parsed(*content, title="Plan"):
    return ElementTree.fromstring(primitives.to_svg(primitives.drawing(200, 100, title, content)))


def test_every_shape_becomes_its_svg_element():
    svg = parsed(
        primitives.rect(1, 2, 3.456, 4, fill=primitives.BRAND, opacity=0.5),
        primitives.line(0, 0, 5, 5, dash=(4, 3), stroke_width=2),
        primitives.polyline([(0, 0), (1, 2)]),
        primitives.polygon([(0, 0), (1, 2), (2, 0)], fill=primitives.BAD),
        primitives.circle(5, 6, 7, stroke=primitives.INK),
        primitives.text(8, 9, "Is", anchor="end", bold=True, rotate=-90),
    )
    rect, line, polyline, polygon, circle, text = svg
    assert [child.tag.split("}")[1] for child in svg] == ["rect", "line", "polyline", "polygon", "circle", "text"]
    assert svg.get("viewBox") == "0 0 200 100"
    assert rect.attrib == {
        "x": "1",
        "y": "2",
        "width": "3.46",
        "height": "4",
        "fill": primitives.BRAND,
        "opacity": "0.5",
    }
    assert (line.get("stroke-dasharray"), line.get("stroke-width")) == ("4 3", "2")
    assert (polyline.get("fill"), polygon.get("points"), circle.get("r")) == ("none", "0,0 1,2 2,0", "7")
    assert (text.text, text.get("transform"), text.get("font-weight")) == ("Is", "rotate(-90 8 9)", "700")


def test_markup_in_a_text_stays_text():
    words = '</text><script>"Ñuble" & co</script>'
    svg = parsed(primitives.text(0, 0, words), title=words)
    assert [child.text for child in svg] == [words]
    assert svg.get("aria-label") == words


@settings(derandomize=True, max_examples=tries(60))
@given(st.text())
def test_any_text_gives_well_formed_svg(words):
    assert len(parsed(primitives.text(0, 0, words), title=words)) == 1
