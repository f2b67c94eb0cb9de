import copy
import json

from hypothesis import given
from hypothesis import strategies as st

from survey_forms.schema.fields import LARGEST, SMALLEST
from tests.server.methods.buildings import assessed, column, mismatches, storey, survey, wall, with_ids
from tests.server.methods.strategies import among, quick, surveys

METHODS = ("hirosawa", "meli", "shiga", "regularity")


def with_elements(document, change):
    storeys = [
        {**each, "elements": with_ids(change(each["elements"]), each["id"] + "e")} for each in document["storeys"]
    ]
    return {**document, "storeys": storeys}


def assert_same_indices(changed, document):
    before, after = assessed(document), assessed(changed)
    for result in (before, after):
        del result["regularity"]["lacks"]
    assert mismatches(after, {method: before[method] for method in METHODS}) == []


@quick
@given(surveys, st.randoms(use_true_random=False))
def test_the_order_of_elements_changes_nothing(document, random):
    assert_same_indices(with_elements(document, lambda elements: random.sample(elements, len(elements))), document)


@quick
@given(surveys)
def test_splitting_a_count_changes_nothing(document):
    def split(elements):
        return [{**element, "count": 1} for element in elements for _ in range(element["count"])]

    assert_same_indices(with_elements(document, split), document)


def turned(value):
    """The same thing with x and y exchanged."""
    if isinstance(value, dict):
        return {"_".join(map(turned, key.split("_"))): turned(item) for key, item in value.items()}
    if isinstance(value, list):
        return [turned(item) for item in value]
    return {"x": "y", "y": "x"}.get(value, value)


@quick
@given(surveys)
def test_swapping_x_and_y_swaps_the_results(document):
    before, after = assessed(document), assessed(turned(document))
    for method in METHODS:
        expected = sorted(turned(before[method]["storeys"]), key=lambda row: (row["level"], row["direction"]))
        assert mismatches(after[method]["storeys"], expected) == []
    assert after["hirosawa"]["verdict"] == before["hirosawa"]["verdict"]


@quick
@given(
    surveys,
    among("column", "wall", "beam", "non_structural"),
    among("concrete", "masonry"),
    among("diagonal", "vertical"),
    st.lists(st.floats(0.05, 30) | among(0.5, 1, 3, 10), min_size=2, max_size=4),
)
def test_a_new_or_wider_crack_never_raises_is(document, member, material, pattern, widths):
    crack = {"id": "k", "storey": "s1", "member": member, "material": material, "pattern": pattern}
    visits = [document, *({**document, "cracks": [{**crack, "width_mm": width}]} for width in sorted(widths))]
    indices = [[row["is"] for row in assessed(visit)["hirosawa"]["storeys"]] for visit in visits]
    for history in zip(*indices, strict=True):
        assert list(history) == sorted(history, reverse=True)


@quick
@given(surveys)
def test_more_weight_never_raises_is(document):
    heavier = copy.deepcopy(document)
    heavier["storeys"][-1]["weight_tf"] += 10
    pairs = zip(*(assessed(each)["hirosawa"]["storeys"] for each in (heavier, document)), strict=True)
    assert all(after["is"] <= before["is"] for after, before in pairs)


EXTREME = among(SMALLEST, 1, LARGEST)


@quick
@given(st.lists(EXTREME, min_size=9, max_size=9))
def test_the_most_extreme_valid_survey_gives_finite_numbers(values):
    size, length, height, area, weight, strength, stiffness, period, side = values
    elements = column(size, count=LARGEST), wall("confined_wall", length, thickness_cm=size)
    measures = {"height_m": height, "area_m2": area, "weight_tf": weight}
    document = survey(
        storey(*elements, **measures, stiffness_x_tf_m=stiffness, stiffness_y_tf_m=1),
        storey(stiffness_x_tf_m=1, stiffness_y_tf_m=1),
        structure={"concrete_strength_kgf_cm2": strength, "period_s": period},
        plan={"length_x_m": side},
        site={"demand": "nch433", "zone": 1, "soil": "E"},
        studies={"el_salvador": {}},
    )
    assert "drift" in json.loads(json.dumps(assessed(document), allow_nan=False))


@quick
@given(
    st.lists(st.tuples(among(0, -1, 1, 5, 5, 40, 90), among(0, 0, -30, 100, 500, 900)), max_size=8), EXTREME, EXTREME
)
def test_any_table_of_points_gives_a_level_or_says_why_not(points, period, weight):
    entry = {"id": "c", "direction": "x", "state": "as_built", "period_s": period}
    entry |= {"displacements_mm": [point[0] for point in points], "shears_kn": [point[1] for point in points]}
    spectrum = {"sds_g": 1, "sd1_g": 0.5, "long_period_s": 6, "site_class": "D", "weight_kn": weight, "c0": 1, "cm": 1}
    result = assessed(survey(studies={"pushover": {**spectrum, "curves": [entry]}}))
    curve = json.loads(json.dumps(result, allow_nan=False))["pushover"]["curves"][0]
    assert curve["lacks"] or (curve["ductility"] >= 1 - 1e-9 and (curve["level"] or curve["ends_before_target"]))
