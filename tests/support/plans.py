"""Fingers on a storey's plan."""

from tests.support.editing import fresh_survey
from tests.support.tools import middle, slide, viewport

# The browser does the counting, so that no step of a test can go uncounted.
COUNT_EFFORT = """() => {
    window.effort = {taps: 0, entries: 0};
    addEventListener("pointerdown", () => effort.taps++, true);
    addEventListener("input", (event) => { if (event.target.type === "text") effort.entries++; }, true);
}"""


def pavilion(storeys=1):
    survey = fresh_survey("frame-pavilion")
    survey["plan"].update(axes_x_m=[5.75 * bay for bay in range(7)], axes_y_m=[0, 4.85, 7.3, 13.5])
    return survey | {"storeys": survey["storeys"][:storeys]}


def empty_plan():
    survey = fresh_survey("frame-pavilion", storeys=[{"id": "s1"}], plan={})
    survey["structure"].update(masonry_shear_strength_kgf_cm2=3.5, unit_weight_tf_m2=1)
    return survey


def type_in(tablet, **values):
    """Each value costs two: the tap on its field, and the entry."""
    for name, text in values.items():
        tablet.entry(name).tap()
        tablet.type(name, text)


def crossing(page, name):
    """Where the axes of a name such as B3 cross, going by their bubbles."""
    viewport(page)
    bubbles = [page.locator(".overlay").get_by_text(axis, exact=True).first for axis in name]
    # The overlay is made anew in the frame after a change, and a bubble that was just replaced has no box.
    row, column = (bubble.bounding_box() or bubble.bounding_box() for bubble in bubbles)
    return middle(column)[0], middle(row)[1]


def tap(page, *names):
    for name in names:
        page.touchscreen.tap(*crossing(page, name))


def drawn(page, element_class):
    return page.locator(f".content g.{element_class}")


def drag(page, *walls):
    """Each as in A1-A2."""
    for wall in walls:
        slide(page, tuple(crossing(page, name) for name in wall.split("-")))


def tap_between(page, *walls):
    for wall in walls:
        (x1, y1), (x2, y2) = (crossing(page, name) for name in wall.split("-"))
        page.touchscreen.tap((x1 + x2) / 2, (y1 + y2) / 2)
