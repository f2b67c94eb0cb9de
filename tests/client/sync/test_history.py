"""Undoing and redoing, alone and beside a colleague."""

import random
from copy import deepcopy

import pytest

from client.workspace.editing import write_changes
from client.workspace.history import History
from survey_forms.engine.addresses import get
from survey_forms.engine.merging import same
from tests.client.sync.test_engine import create, sync
from tests.support.corrections import ELEMENTS, Plan, correction, drawn_at_random
from tests.support.examples import tries

WIDTH = ["cracks", "k", "width_mm"]


@pytest.fixture
def draft(tab):
    survey = Plan.blank().columns().outline().wall("A1-A2").crack("k", "A1", width_mm=0.2).survey
    return create(tab, **deepcopy(survey) | {"format": 3})


@pytest.fixture
def colleague(world, tab, new_tab, draft):
    """Makes an edit on another tablet, which then reaches this one."""
    sync(tab)
    other = new_tab()
    sync(other)
    theirs = world.finish(other, other.workspace.open(draft.id))

    def edit(act):
        write_changes(theirs, [], theirs.copy(), act(Plan(theirs.copy())).survey)
        for each in (tab, other, tab):
            sync(each)

    return edit


def test_every_step_is_undone_and_redone_exactly(tab):
    for seed in range(tries(10)):
        chance = random.Random(seed)
        draft = create(tab, **deepcopy(drawn_at_random(chance).survey) | {"format": 3})
        history, steps, states = History(draft), [], [draft.copy()]
        for number in range(8):
            plan = Plan(draft.copy())
            corrected = correction(plan, chance, f"new{number}")[1](plan)
            write_changes(draft, [], plan.survey, corrected.survey)
            if step := history.close_step():
                steps.append(step)
                states.append(draft.copy())
        for _undo_then_redo in range(2):
            steps, states = steps[::-1], states[::-1]
            for at, step in enumerate(steps):
                steps[at] = history.reverse(step)
                assert same(draft.survey, states[at + 1]), seed


def test_undoing_a_removal_gives_back_the_very_survey(tab):
    draft = create(tab)
    before, history = draft.copy(), History(draft)
    draft.remove(["storeys", "s1", "elements", "s1e1"])
    step = history.close_step()
    assert draft.survey["format"] == 3
    history.reverse(step)
    assert draft.survey == before


def test_a_typed_length_stops_following_at_the_keystroke(draft, colleague):
    draft.set([*ELEMENTS, "A1-A2.0", "length_m"], 4)
    colleague(lambda plan: plan.change("A1", size_x_cm=60))
    History(draft).close_step()
    assert Plan(draft.survey)["A1-A2"]["length_m"] == 4


def test_undoing_a_move_of_the_axes_takes_along_what_a_colleague_drew(draft, colleague):
    history = History(draft)
    draft.set(["plan", "axes_x_m"], [0, 6, 11, 16])
    step = history.close_step()
    colleague(lambda plan: plan.wall("B1-B2"))
    assert [each["length_m"] for each in Plan(draft.survey).walls] == [5.6, 5.6]
    history.reverse(step)
    assert [each["length_m"] for each in Plan(draft.survey).walls] == [4.6, 4.6]


def test_undoing_never_erases_what_a_colleague_has_measured_since(tab, draft, colleague):
    history = History(draft)
    draft.set(WIDTH, 0.3)
    step = history.close_step()
    colleague(lambda plan: plan.set(WIDTH, 2))
    draft.set(["notes"], "Later")
    history.reverse(history.close_step())
    assert (history.reverse(step), get(draft.survey, WIDTH), draft.survey.get("notes")) == (None, 2, None)
