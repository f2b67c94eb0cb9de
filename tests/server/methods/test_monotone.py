"""Nothing worse, unknown or mistyped turns a block into a pass. Each seed's building is set near its pass line."""

from random import Random

import pytest

from server.methods import assess
from survey_forms.checks.validation import errors
from survey_forms.engine.places import root_place
from survey_forms.schema.building import SOURCE_FIELDS
from survey_forms.schema.fields import Number
from survey_forms.states import OUTCOME_LABELS
from tests.server.methods.buildings import WALL_KINDS, column, storey, survey, wall
from tests.support.editing import edited
from tests.support.examples import tries

SEEDS = range(tries(60))
RANGES = {
    "concrete_strength_kgf_cm2": (120, 280),
    "masonry_shear_strength_kgf_cm2": (2, 6),
    "unit_weight_tf_m2": (0.8, 1.4),
}


def outcome(document):
    return assess(document)["outcome"]["code"]


def severity(document):
    return -list(OUTCOME_LABELS).index(outcome(document))


def under(document, eso):
    return document | {"site": {"demand": "custom", "eso": eso, "z": 1}}


def building(random, placed=None):
    """Like storeys of one to three families of element, typed or placed, with a demand a little under its Is."""
    elements = []
    for kind in random.sample(("column", *WALL_KINDS), random.randint(1, 3)):
        if kind == "column":
            elements.append(column(random.choice((40, 50, 60)), count=random.randint(6, 20)))
        else:
            length, ends = (
                random.choice((1.5, 3, 5)),
                {"end_columns": random.choice((0, 2))} if kind == WALL_KINDS[0] else {},
            )
            elements += [wall(kind, length, way, count=random.randint(1, 12), **ends) for way in "xy"]
    if random.random() < 0.3 if placed is None else placed:
        pieces = [each | {"count": 1} for each in elements for _piece in range(each["count"])]
        spots = random.sample([(x, y) for x in range(1, 20, 2) for y in range(1, 20, 2)], len(pieces))
        elements = [each | {"x_m": x, "y_m": y} for each, (x, y) in zip(pieces, spots, strict=True)]
    values = {name: round(random.uniform(*ends), 2) for name, ends in RANGES.items()}
    floor = storey(*elements, area_m2=400, weight_tf=None)
    document = survey(*[floor] * random.randint(1, 3), structure=values, plan={"length_x_m": 20, "length_y_m": 20})
    return under(document, min(2, max(0.1, assess(document)["hirosawa"]["is_min"] / random.uniform(1.1, 2.2))))


def reasons(document):
    """Leaving out doubts: an unusual value is asked about, whichever way it errs."""
    return {reason["code"] for reason in assess(document)["outcome"]["reasons"]} - {"doubtful_input"}


def worse(document, random):
    structure, factor = document["structure"], random.uniform(1.01, 2)
    for name in RANGES:
        yield edited(document, f"structure/{name}", structure[name] * (factor if "weight" in name else 1 / factor))
        yield edited(document, f"structure/{SOURCE_FIELDS[name]}", "unknown")
    yield under(document, document["site"]["eso"] * factor)
    yield document | {"condition": {"findings": [random.choice(("leaks", "fire_repaired"))]}}


def test_the_buildings_lie_on_both_sides_of_the_line():
    passing = sum(not reasons(building(Random(seed))) for seed in range(60))
    assert 12 < passing < 48


@pytest.mark.parametrize("seed", SEEDS)
def test_less_strength_more_weight_damage_demand_or_not_knowing_never_make_a_pass(seed):
    random = Random(seed)
    document = building(random)
    if reasons(document):
        assert all(reasons(each) for each in worse(document, random))
    else:
        assert not reasons(under(document, document["site"]["eso"] / 1.1))


@pytest.mark.parametrize("seed", SEEDS)
def test_strengths_never_decide_whether_a_check_applies(seed):
    def applied(result):
        rows = [row["applies"] for method in ("meli", "shiga") for row in result[method]["storeys"]]
        return rows, {"unreinforced_masonry", "outside_scope"} & {each["code"] for each in result["outcome"]["reasons"]}

    random = Random(seed)
    document = building(random)
    assert all(applied(assess(each)) == applied(assess(document)) for each in worse(document, random))


@pytest.mark.parametrize("seed", SEEDS)
def test_more_of_an_element_that_it_has_is_never_worse(seed):
    """But for plain masonry, which is a reason by its share, and infill, which may leave a block out of scope."""
    random = Random(seed)
    document = building(random, placed=False)
    for kind in ("column", *WALL_KINDS[:2]):
        more, storeys = random.randint(1, 6), []
        for floor in document["storeys"]:
            grown = [each | {"count": each["count"] + more * (each["kind"] == kind)} for each in floor["elements"]]
            storeys.append(floor | {"elements": grown})
        stronger = document | {"storeys": storeys}
        assert severity(stronger) <= severity(document) or not reasons(stronger)


@pytest.mark.parametrize("seed", SEEDS)
def test_unknown_values_pass_only_if_they_do_throughout_and_the_values_advised_do_pass(seed):
    random = Random(seed)
    known = building(random)
    known = under(known, max(0.1, known["site"]["eso"] / random.uniform(1, 2.5)))
    names = random.sample(list(RANGES), random.randint(1, 3))
    document = known | {"structure": known["structure"] | {SOURCE_FIELDS[name]: "unknown" for name in names}}

    def given(values):
        found = values | {SOURCE_FIELDS[name]: "tested" for name in values}
        return document | {"structure": document["structure"] | found}

    result = assess(document)
    advised = {
        each["address"][-1]: each["passes_at"]
        for each in result["outcome"]["reasons"]
        if each["code"] == "unknown_value"
    }
    if not reasons(document):
        samples = [
            {name: random.choice([*RANGES[name], random.uniform(*RANGES[name])]) for name in names} for _ in range(8)
        ]
        assert [each for each in samples if reasons(given(each))] == []
    elif reasons(document) == {"unknown_value"}:
        alternatives = [{name: advised[name]} for name in advised] if result["unknown_values"]["any_one"] else [advised]
        assert [each for each in alternatives if reasons(given(each))] == []
    else:
        assert outcome(document) != "passes"


# Ten times these can be an ordinary value. The manual lists them.
UNSEEN = {"count", "length_m", "eso"}


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_one_number_ten_times_off_is_refused_doubted_or_still_failing(seed):
    random = Random(seed)
    document = building(random, placed=False)
    document["plan"] |= {"basement_area_m2": 100, "wing_length_m": 12, "wing_width_m": 4, "projection_area_percent": 12}
    for element in document["storeys"][0]["elements"]:
        element["clear_height_m"] = 3
    document = under(document, max(0.1, assess(document)["hirosawa"]["is_min"] * random.uniform(1.01, 1.3)))
    assert outcome(document) == "study"
    passing = set()
    for place in root_place(document).walk():
        for name, value in place.record.items():
            for factor in (
                (10, 0.1) if isinstance(place.group.field(name), Number) and value and name != "format" else ()
            ):
                slipped = edited(document, "/".join([*place.address, name]), value * factor)
                if outcome(slipped) == "passes" and not errors(slipped):
                    passing.add(name)
    assert passing <= UNSEEN
