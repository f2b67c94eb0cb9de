"""Why a storey fails and what would help. Each answer comes from running the method again on a changed building."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from math import ceil
from typing import Any

from server.methods import sensitivity
from server.methods.assessment import assess
from server.methods.bays import bays_of, with_bays_filled
from server.methods.building import CM_PER_M, Building, Level, OwnStrengths, at_least, read_building
from server.methods.hirosawa import index as hirosawa
from server.methods.hirosawa.strength import REFERENCE_CONCRETE_STRENGTH, basic_index
from server.methods.retrofit import as_if_built
from server.methods.settings import field_errors, resolve
from server.methods.stiffness import ACROSS
from server.methods.unknowns import filled_in
from survey_forms.domain.elements import areas_by_class
from survey_forms.domain.materials import is_unknown, plaster_cm
from survey_forms.engine.visits import counted
from survey_forms.i18n import N_, _
from survey_forms.numbers import ratio
from survey_forms.schema.building import SOURCE_FIELDS, STRUCTURE
from survey_forms.schema.fields import Group, Number
from survey_forms.schema.storeys import DIRECTIONS
from survey_forms.types.indices import Advice, FilledBays, Hirosawa, HirosawaRow, NewWall, Penalty
from survey_forms.types.results import ResultDocument, Settings
from survey_forms.types.survey import Element, Plan, SurveyDocument

WALL_THICKNESS_CM = {"concrete_wall": 20, "confined_wall": 15}
# Walls are tried in steps of 10 cm, from 1 m up to what the plan could hold: walls of its whole length, a room's
# width apart, that cover at most a quarter of the floor.
STEPS_PER_M = 10
LEAST_WALL_SPACING_M = 4
MAX_FLOOR_SHARE = 0.25
_MOST_TRIALS = 12
_WALL_GROWTH = 1.1
# For each brittle class, what it becomes once it is mended; None where it no longer takes load.
MENDED_CLASSES = {"short_column": "column", "infill_wall": None, "unreinforced_wall": "confined_wall"}
STRENGTHS = ("concrete_strength_kgf_cm2", "masonry_shear_strength_kgf_cm2")

WHAT_IF = Group(
    "what_if",
    N_("What if the inputs were different"),
    fields=[
        *(
            Number(field.name, field.label, unit=field.unit, usual=field.usual)
            for field in STRUCTURE.fields
            if isinstance(field, Number) and field.name in STRENGTHS
        ),
        Number(
            "weight_percent",
            N_("Weight of every storey"),
            N_("100 % is the weight as surveyed."),
            unit="%",
            minimum=1,
            maximum=1000,
            default=100,
        ),
        Number("iso", N_("Demand Iso"), N_("Replaces the demand that the site gives."), maximum=100),
    ],
)


def what_if(
    survey: SurveyDocument, changes: Mapping[str, float], settings: Mapping[str, Any] | None = None
) -> ResultDocument:
    """The result that the survey would have with the fields of WHAT_IF changed."""
    errors = field_errors(WHAT_IF, changes)
    if errors:
        raise ValueError(
            " ".join(f"{_(field.label)}: {errors[field.name]}" for field in WHAT_IF.fields if field.name in errors)
        )
    scale = (changes.get("weight_percent") or 100) / 100
    changed: SurveyDocument = {**survey, "structure": survey["structure"].copy()}
    for name in STRENGTHS:
        if changes.get(name) is not None:
            changed["structure"][name], changed["structure"][SOURCE_FIELDS[name]] = changes[name], "assumed"
    if scale != 1:
        levels = read_building(filled_in(survey, resolve(settings))).levels
        changed["storeys"] = [
            {**storey, "weight_tf": level.weight_tf * scale - (storey.get("added_weight_tf") or 0)}
            for storey, level in zip(survey["storeys"], levels, strict=True)
        ]
    if changes.get("iso") is not None:
        changed["site"] = {"demand": "custom", "eso": changes["iso"], "z": 1}
    return assess(changed, settings)


def advise(survey: SurveyDocument, settings: Mapping[str, Any] | None = None) -> Advice:
    """For each failing storey what costs most and what walls would suffice, and how firm the verdict is.

    Unknown values are at their unfavourable end.
    """
    bays, survey = _bays_needed(counted(survey), resolve(settings)), filled_in(counted(survey), resolve(settings))
    building = read_building(survey)
    assessed = hirosawa.assess(survey, building)
    # A block without concrete still needs a strength for the new wall. The section that shows the advice states it.
    buildable = replace(building, concrete_strength=building.concrete_strength or REFERENCE_CONCRETE_STRENGTH)
    kinds = ["concrete_wall", "confined_wall"] if building.masonry_strength else ["concrete_wall"]
    return {
        "storeys": [
            {
                "level": row["level"],
                "direction": row["direction"],
                "is": row["is"],
                "mode": row["mode"],
                "costs": _costs(building, row, assessed),
                "walls": {kind: _wall_needed(buildable, survey["plan"], row, kind, assessed) for kind in kinds},
            }
            for row in assessed["storeys"]
            if not row["passes"]
        ],
        "bays": bays,
        "wall_concrete_strength_kgf_cm2": buildable.concrete_strength,
        **sensitivity.assess(survey, building, assessed),
    }


def advised_buildings(survey: SurveyDocument, settings: Mapping[str, Any]) -> dict[str, SurveyDocument]:
    """The advice as proposals: `bays` filled, or free `walls` as long as the weakest storey needs, on every storey."""
    advice, found = advise(survey, settings), {}
    if advice["bays"]:
        found["bays"] = _buildable(survey, with_bays_filled(survey, advice["bays"]["filled"]))
    needed = [(row["direction"], row["walls"]["concrete_wall"]) for row in advice["storeys"]]
    longest = dict(sorted(((way, wall) for way, wall in needed if wall), key=lambda each: each[1]["length_m"]))
    # The advice leaves out their weight and the demand of a stiffer building, so they grow until they bear those too.
    scales = dict.fromkeys(longest, 1.0)
    for _trial in range(_MOST_TRIALS if longest else 0):
        found["walls"] = _buildable(survey, _with_free_walls(survey, longest, scales))
        short = _short_ways(_index_as_built(survey, found["walls"], resolve(settings))) & set(longest)
        if not short:
            break
        scales |= {way: scales[way] * _WALL_GROWTH for way in short}
    return found


def _with_free_walls(survey: SurveyDocument, walls: dict[str, NewWall], scales: dict[str, float]) -> SurveyDocument:
    def free_wall(level: int, way: str) -> Element:
        wall = walls[way]
        length_m = wall["length_m"] * scales[way]
        count = ceil(ratio(length_m, survey["plan"][f"length_{way}_m"]))
        sizes: Element = {"length_m": ceil(100 * length_m / count) / 100, "thickness_cm": wall["thickness_cm"]}
        return {"id": f"new-{level}{way}", "kind": "concrete_wall", "direction": way, "count": count, **sizes}

    storeys: Any = [
        {**storey, "elements": [*storey["elements"], *(free_wall(level, way) for way in walls)]}
        for level, storey in enumerate(survey["storeys"])
    ]
    return {**survey, "storeys": storeys}


def _buildable(survey: SurveyDocument, proposed: SurveyDocument) -> SurveyDocument:
    return _with_a_concrete(_plastered(survey, proposed))


def _index_as_built(survey: SurveyDocument, proposed: SurveyDocument, settings: Settings) -> Hirosawa:
    trial = filled_in(as_if_built(survey, proposed, settings), settings)
    return hirosawa.assess(trial, read_building(trial))


def _short_ways(index: Hirosawa) -> set[str]:
    return {row["direction"] for row in index["storeys"] if not row["passes"]}


def _plastered(survey: SurveyDocument, proposed: SurveyDocument) -> SurveyDocument:
    """Where the survey's thicknesses include plaster, so must a new wall's."""
    old, plaster = {each["id"] for storey in survey["storeys"] for each in storey["elements"]}, plaster_cm(survey)
    storeys: Any = [
        {
            **storey,
            "elements": [
                each if each["id"] in old else {**each, "thickness_cm": each["thickness_cm"] + plaster}
                for each in storey["elements"]
            ],
        }
        for storey in proposed["storeys"]
    ]
    return {**proposed, "storeys": storeys}


def _with_a_concrete(survey: SurveyDocument) -> SurveyDocument:
    name = STRENGTHS[0]
    if survey["structure"].get(name) or is_unknown(survey, name):
        return survey
    assumed: Any = {name: REFERENCE_CONCRETE_STRENGTH, SOURCE_FIELDS[name]: "assumed"}
    return {**survey, "structure": {**survey["structure"], **assumed}}


def _bays_needed(survey: SurveyDocument, settings: Settings) -> FilledBays | None:
    """More and more, in each direction that still fails, with their weight. None if it has no bay or needs none."""
    room = {way: bays_of(survey, way) for way in DIRECTIONS}
    filled = dict.fromkeys(DIRECTIONS, 0)
    while True:
        index = _index_as_built(survey, _buildable(survey, with_bays_filled(survey, filled)), settings)
        short = _short_ways(index)
        if not (open_ways := [way for way in short if filled[way] < room[way][0]]):
            break
        for way in open_ways:
            # In pairs, one on each façade.
            filled[way] = min(room[way][0], filled[way] + 2 * ceil(room[way][0] / (2 * _MOST_TRIALS)))
    lengths = {way: room[way][1] for way in DIRECTIONS}
    return (
        {"filled": filled, "lengths_m": lengths, "is_min": index["is_min"], "iso": index["iso"], "passes": not short}
        if any(filled.values())
        else None
    )


def _index(
    building: Building, level: Level, areas: dict[str, float], own: OwnStrengths, assessed: Hirosawa
) -> tuple[float, str | None]:
    basic = basic_index(building, level, areas, own)
    return hirosawa.seismic_index(basic["e0"], assessed["sd"], assessed["t"]), basic["mode"]


def _costs(building: Building, row: HirosawaRow, assessed: Hirosawa) -> list[Penalty]:
    """Each penalty with the Is that the storey would have without it alone, the costliest first."""
    e0, sd, t = row["e0"], assessed["sd"], assessed["t"]
    without = {
        feature["code"]: hirosawa.seismic_index(e0, sd / feature["q"], t)
        for feature in assessed["configuration"]
        if feature["q"] < 1
    }
    without["deterioration"] = hirosawa.seismic_index(e0, sd, 1)
    for brittle, mended in MENDED_CLASSES.items():
        if brittle in row["areas_cm2"]:
            level = building.levels[row["level"] - 1]
            areas, own = dict(row["areas_cm2"]), dict(level.own_strengths[row["direction"]])
            freed, of_the_freed = areas.pop(brittle), Counter(own.pop(brittle, {}))
            if mended:
                areas[mended] = areas.get(mended, 0) + freed
                own[mended] = dict(of_the_freed + Counter(own.get(mended, {})))
            without[brittle] = _index(building, level, areas, own, assessed)[0]
    return [
        {"code": code, "is": index, "passes": at_least(index, assessed["iso"])}
        for code, index in sorted(without.items(), key=lambda entry: -entry[1])
        if not at_least(row["is"], index)
    ]


def _wall_needed(building: Building, plan: Plan, row: HirosawaRow, kind: str, assessed: Hirosawa) -> NewWall | None:
    """The least length of new wall that brings the storey up to the demand, or None if none that fits does.

    A first wall of its kind can change the governing mode and lower Is. From there on Is never falls
    as the wall grows, so bisection is sound.
    """
    direction, thickness_cm = row["direction"], WALL_THICKNESS_CM[kind]
    level = building.levels[row["level"] - 1]
    along_m, across_m = plan[f"length_{direction}_m"], plan[f"length_{ACROSS[direction]}_m"]

    def pieces(steps: int) -> int:
        return ceil(ratio(steps / STEPS_PER_M, along_m))

    def with_wall(at: Level, steps: int) -> tuple[float, str | None]:
        wall: Element = {"kind": kind, "direction": direction, "thickness_cm": thickness_cm, "count": pieces(steps)}
        wall["length_m"] = steps / STEPS_PER_M / pieces(steps)
        areas = dict(at.areas_cm2[direction])
        for name, area in areas_by_class({**at.storey, "elements": [wall]}, direction).items():
            areas[name] = areas.get(name, 0) + area
        return _index(building, at, areas, at.own_strengths[direction], assessed)

    def passes(at: Level, steps: int) -> bool:
        return at_least(with_wall(at, steps)[0], assessed["iso"])

    lines = across_m // LEAST_WALL_SPACING_M + 1
    longest_m = min(lines * along_m, MAX_FLOOR_SHARE * level.storey["area_m2"] * CM_PER_M / thickness_cm)
    lengths = range(STEPS_PER_M, int(longest_m * STEPS_PER_M) + 1)
    found = bisect_left(lengths, True, key=lambda steps: passes(level, steps))
    if found == len(lengths):
        return None
    steps = lengths[found]
    index, mode = with_wall(level, steps)
    return {
        "length_m": steps / STEPS_PER_M,
        "count": pieces(steps),
        "thickness_cm": thickness_cm,
        "is": index,
        "mode": mode,
        # The wall has to reach the foundation, and on its way can give a sound storey a more brittle mode.
        "harms_levels": [
            below["level"]
            for below in assessed["storeys"]
            if below["level"] < level.number
            and below["direction"] == direction
            and below["passes"]
            and not passes(building.levels[below["level"] - 1], steps)
        ],
    }
