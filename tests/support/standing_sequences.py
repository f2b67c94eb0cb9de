"""Seeded sequences of commands, with the invariants of docs/dev/architecture.md checked after each against a model.

The model only notes who did what, and when. It shares no code with server.workflow.standing.
"""

import json
import random
from collections import Counter, defaultdict
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, field
from uuid import UUID

from sqlmodel import select

from server.exchange.exports import columns
from server.exchange.exports.exporting import exported_surveys
from server.exchange.facility_overview import FacilityOverview
from server.store import portfolio
from server.store.accounts import find_user, usernames
from server.store.errors import StoreError
from server.store.facilities.records import Facility
from server.store.portfolio import PortfolioFilter
from server.store.surveys import get_revision, head_of, open_conflicts, result_of, waiting_revisions
from server.store.tables import AuditEntry, Determination, FacilityRecord, Member, Result, Revision, Survey
from server.workflow import decisions, determinations, revisions, teams
from server.workflow.facilities import regrouping
from server.workflow.facilities.editing import confirm_blocks, remove_facilities
from server.workflow.facilities.register import Entry, load_register
from server.workflow.revisions import Incoming, receive
from server.workflow.table_imports import SurveyChange, take_changes
from server.workflow.transfer.check import cache_problems
from server.workflow.transfer.whole_survey import WholeSurvey, as_imported, read_whole
from server.workflow.undo import get_act, regroupings_of, undo
from survey_forms.engine.merging import same
from survey_forms.states import OUTCOME_LABELS
from tests.support.editing import edited
from tests.support.facilities import visit

WORST_FIRST = ["urgent", "study", "inconclusive", "passes", None]
DATES = ["2020-01-01", "2025-06-01", "2026-01-01", "2026-06-01", "2062-01-01"]
FAILING, PASSING = (visit("N", ratio=ratio)["site"]["eso"] for ratio in (0.5, 2))
EDITS = [
    *(("condition/damage_category", category) for category in (0, 0, 1, 4, 4, 5)),
    *(("site/eso", demand) for demand in (FAILING, PASSING)),
    *(("notes", note) for note in "ab"),
]
TABLE = "table.xlsx"


def is_damaged(document):
    return document["condition"].get("damage_category") in (4, 5)


@dataclass
class Told:
    """The step at which each thing last happened to one survey. 0 is never."""

    damaged: int = 0
    submitted: int = 0
    archived: int = 0
    # By a correction, or with a reason.
    dismissed: int = 0
    dismissed_for_later_visit: int = 0
    # Each is the step, whether it was approved, and the content.
    reviews: list = field(default_factory=list)
    revisions: list = field(default_factory=list)

    def approved_at(self, document):
        latest = next((each for each in reversed(self.reviews) if same(each[2], document)), (0, False))
        return latest[0] if latest[1] else 0


class Sequence:
    def __init__(self, session, empty_store, seed):
        self.session, self.empty_store, self.chance = session, empty_store, random.Random(seed)
        self.supervisor, *self.surveyors = (
            find_user(session, each) for each in ("supervisor", "surveyor", "surveyor2")
        )
        self.told, self.step, self.events = defaultdict(Told), 0, Counter()
        self.approved, self.acts, self.documents = [], [], {}

    def play(self, steps, export_each_step):
        commands = (
            [self.new_visit] * 3 + [self.edit, self.approve, self.approve] * 2 + [self.edit_at_once, self.hand_in_late]
        )
        commands += [self.give_back, self.correct, self.archive, self.take_off]
        commands += [self.merge, self.merge, self.split, self.load, self.table, self.confirm, self.determine]
        commands += [self.quick_visit]
        for self.step in range(1, steps + 1):
            command = self.new_visit if self.step < 3 else self.chance.choice(commands + self.now_possible())
            undoes, told = self.chance.random() < 0.3, deepcopy(self.told)
            before = self.standing() if undoes else None
            try:
                with self.audited(), self.session.begin_nested():
                    take_back = command()
            except StoreError:
                self.events["refused"] += 1
                self.told = told
                continue
            self.events[command.__name__] += 1
            self.check()
            if take_back and undoes:
                with self.audited():
                    take_back()
                self.events[f"{command.__name__}, undone at once"] += 1
                assert self.standing() == before, f"4: undoing {command.__name__} changed the standing"
                self.check()
            if export_each_step:
                self.check_export()
        if not export_each_step:
            self.check_export()

    def now_possible(self):
        surveys = self.surveys()
        waiting = self.session.exec(select(Revision.id).where(Revision.waiting)).first()
        possible = {
            self.clear: any(each.urgent for each in surveys),
            self.settle: any(each.open_conflicts for each in surveys),
            self.accept: waiting,
            self.undo_later: self.acts,
        }
        return [command for command, is_possible in possible.items() if is_possible] * 2

    def surveys(self, session=None):
        return (session or self.session).exec(select(Survey).order_by(Survey.id)).all()

    def pick(self, wanted=lambda survey: True):
        fitting = [each for each in self.surveys() if wanted(each)]
        return self.chance.choice(fitting or self.surveys())

    def new_id(self):
        return str(UUID(int=self.chance.getrandbits(128), version=4))

    def document(self, survey):
        if survey.head_id not in self.documents:
            self.documents[survey.head_id] = head_of(self.session, survey).document
        return self.documents[survey.head_id]

    # What surveyors do.

    def send(self, document, parent, status, by):
        name, told = self.new_id(), self.told[document["id"]]
        receive(self.session, document["id"], Incoming(name, parent, status, document), by)
        told.revisions.append(name)
        told.submitted = self.step if status == "submitted" else told.submitted

    def made_up(self):
        chance = self.chance
        document = visit(
            chance.choice("NNS"), chance.choice("AAAB"), surveyed_on=chance.choice(DATES), id=self.new_id()
        )
        document = edited(document, "site/eso", chance.choice([FAILING, PASSING, PASSING]))
        return edited(document, "condition/damage_category", chance.choice([0, 0, 4]))

    def new_visit(self):
        document, before = self.made_up(), {each.block_id: each.block_outcome for each in self.surveys()}
        # Being quick holds nothing against a block once it has a full survey.
        before |= {
            each.block_id: "passes" for each in self.surveys() if each.is_quick and each.block_outcome == "inconclusive"
        }
        if before and self.chance.random() < 0.4:
            earlier = self.document(self.pick())
            document |= {"previous_survey": earlier["id"], "facility": earlier["facility"], "block": earlier["block"]}
        self.send(document, None, self.chance.choice(["submitted"] * 4 + ["draft"]), self.surveyors[0])
        teams.add_member(self.session, document["id"], self.surveyors[1], self.surveyors[0])
        self.told[document["id"]].damaged = self.step if is_damaged(document) else 0
        survey = self.session.get(Survey, document["id"])
        was, now = (WORST_FIRST.index(each) for each in (before.get(survey.block_id), survey.block_outcome))
        assert now <= was, "5: a visit that nobody has approved made its block better"

    def quick_visit(self):
        earlier, before = self.document(self.pick()), self.standing_of_blocks()
        document = self.made_up() | {"facility": earlier["facility"], "block": earlier["block"]}
        document |= {"format": 3, "scope": "quick", "storey_count": 1, "surveyed_on": self.chance.choice(DATES[2:])}
        self.send(document, None, "submitted", self.surveyors[0])
        teams.add_member(self.session, document["id"], self.surveyors[1], self.surveyors[0])
        self.told[document["id"]].damaged = self.step if is_damaged(document) else 0
        if self.chance.random() < 0.5:
            self.step += 0.5
            self.review(self.session.get(Survey, document["id"]), True)
        after = self.standing_of_blocks()
        assert all(after[name] <= was for name, was in before.items()), "8: a quick visit made its block better"

    def standing_of_blocks(self):
        return {each.block_id: WORST_FIRST.index(each.block_outcome) for each in self.surveys()}

    def edit_at_once(self):
        survey = self.pick()
        parent = survey.head_id
        for surveyor, category in zip(self.surveyors, self.chance.sample([1, 2, 4, 5], 2), strict=True):
            self.edit(survey, parent, ("condition/damage_category", category), surveyor)

    def hand_in_late(self):
        survey = self.pick()
        teams.remove_member(self.session, survey.id, self.surveyors[1].id, self.supervisor)
        self.edit(survey, by=self.surveyors[1])

    def edit(self, survey=None, parent=None, change=None, by=None):
        """From the head, or from an earlier revision as a tablet that was offline does."""
        survey = survey or self.pick()
        told, (address, value) = self.told[survey.id], change or self.chance.choice(EDITS)
        parent = parent or self.chance.choice([survey.head_id, survey.head_id, *told.revisions[-2:]])
        base = get_revision(self.session, survey.id, parent).document
        document = edited(base, address, value)
        self.send(
            document, parent, self.chance.choice(["submitted", "draft"]), by or self.chance.choice(self.surveyors)
        )
        if is_damaged(document) and document["condition"] != base["condition"]:
            told.damaged = self.step

    def resubmit(self, survey):
        owner = next(each for each in self.surveyors if each.id == survey.owner_id)
        self.send(self.document(survey), survey.head_id, "submitted", owner)

    # What supervisors do. Each returns what undoes it.

    def review(self, survey, approves):
        decide = decisions.approve if approves else decisions.return_survey
        decide(self.session, survey.id, survey.head_id, self.supervisor, "A note")
        self.told[survey.id].reviews.append((self.step, approves, self.document(survey)))
        if approves:
            result = result_of(self.session, survey)
            kept = json.dumps([self.document(survey), result.document])
            self.approved.append((survey.id, survey.head_id, result.id, kept))

    def approve(self):
        survey = self.pick(lambda each: each.status == "submitted")
        is_first = survey.status == "submitted" and not survey.superseded and not self.told[survey.id].reviews
        self.review(survey, True)
        # An approval is taken back by a return, and then the survey is submitted as it was.
        return is_first and (lambda: (self.review(survey, False), self.resubmit(survey)))

    def give_back(self):
        survey = self.pick(lambda each: each.status == "approved")
        is_settled = not decisions.needs_approval(self.session, survey)
        self.review(survey, False)
        return is_settled and (lambda: self.review(survey, True))

    def revise(self, survey, write):
        was_damaged = is_damaged(self.document(survey))
        done = write()
        if was_damaged != is_damaged(self.document(survey)):
            told = self.told[survey.id]
            told.dismissed = self.step if was_damaged else 0
        return done

    def correct(self):
        survey = self.pick()
        before = self.document(survey)

        def change_to(document):
            self.revise(
                survey, lambda: revisions.revise(self.session, survey.id, survey.head_id, document, self.supervisor)
            )

        change_to(edited(before, *self.chance.choice(EDITS)))
        return lambda: change_to(before)

    def settle(self):
        survey = self.pick(lambda each: each.open_conflicts)
        for conflict in open_conflicts(self.session, survey.id)[:1]:
            choice = (self.session, survey.id, conflict.id, self.chance.randrange(2), self.supervisor)
            self.revise(survey, lambda choice=choice: revisions.settle(*choice))

    def archive(self):
        survey = self.pick()

        def switch():
            decisions.set_archived(self.session, survey.id, not survey.archived, self.supervisor)
            self.told[survey.id].archived = self.step if survey.archived else 0

        switch()
        return switch

    def clear(self):
        survey = self.pick(lambda each: each.urgent)
        shows_damage = is_damaged(self.document(survey))
        decisions.clear_urgency(self.session, survey.id, "Repaired", self.supervisor)
        setattr(self.told[survey.id], "dismissed_for_later_visit" if shows_damage else "dismissed", self.step)

    def take_off(self):
        survey, user = self.pick(), self.surveyors[1]
        teams.remove_member(self.session, survey.id, user.id, self.supervisor)
        return lambda: teams.add_member(self.session, survey.id, user, self.supervisor)

    def accept(self):
        survey = self.pick(lambda each: waiting_revisions(self.session, each.id))
        for last in waiting_revisions(self.session, survey.id)[-1:]:
            revisions.decide_on_waiting(self.session, survey.id, last.id, self.chance.random() < 0.7, self.supervisor)

    def undoable(self, act):
        self.acts.append(act.id)
        return lambda: self.undo(act.id)

    def undo(self, act_id):
        def write():
            for survey_id, (before, _after) in get_act(self.session, act_id).changes["surveys"].items():
                self.told[survey_id].archived = self.step if before is None else self.told[survey_id].archived
            undo(self.session, act_id, self.supervisor)

        changed = [*get_act(self.session, act_id).changes["surveys"]]
        return self.revise(self.session.get(Survey, changed[0]), write) if changed else write()

    def undo_later(self):
        self.undo(self.chance.choice(self.acts))

    def merge(self):
        one = self.pick()
        other = self.pick(lambda each: each.block_id != one.block_id)
        if one.facility_id == other.facility_id:
            regrouping.merge_blocks(self.session, one.facility_id, one.block_id, other.block_id, self.supervisor)
        else:
            regrouping.merge_facilities(self.session, one.facility_id, other.facility_id, self.supervisor)
        return self.undoable(regroupings_of(self.session, one.facility_id)[0])

    def split(self):
        survey = self.pick()
        if self.chance.random() < 0.5:
            regrouping.split_facility(self.session, survey.facility_id, [survey.block_id], self.supervisor)
        else:
            regrouping.split_block(self.session, survey.id, self.chance.choice("CD"), self.supervisor)
        return self.undoable(regroupings_of(self.session, survey.facility_id)[0])

    def load(self):
        name, chance = self.chance.choice("NS"), self.chance
        if chance.random() < 0.3:
            return self.undoable(remove_facilities(self.session, [self.pick().facility_id], self.supervisor))
        row = Facility(name, name, block=chance.choice(["", "A", "E"]), beds=chance.randrange(3))
        entry = Entry(1, row, chance.choice([None, *self.surveyors]))
        return self.undoable(load_register(self.session, [entry], TABLE, self.supervisor)[1])

    def table(self):
        if self.chance.random() < 0.5:
            document = self.made_up()
            act = take_changes(self.session, [SurveyChange(document, None, "surveyor")], TABLE, self.supervisor)
            self.told[document["id"]] = Told(damaged=self.step * is_damaged(document), submitted=self.step)
            return self.undoable(act)
        survey = self.pick()
        change = SurveyChange(edited(self.document(survey), *self.chance.choice(EDITS)), survey.head_id)
        return self.undoable(self.revise(survey, lambda: take_changes(self.session, [change], TABLE, self.supervisor)))

    def confirm(self):
        record = self.session.get(FacilityRecord, self.pick().facility_id)
        confirm_blocks(
            self.session,
            record.id,
            [each.id for each in FacilityOverview(self.session, record).blocks],
            self.supervisor,
        )

    def determine(self):
        survey, before = self.pick(lambda each: each.block_outcome and not each.superseded), self.standing()
        reasons = determinations.reasons_of_block(self.session, survey.id)
        said = determinations.Said(self.chance.choice(WORST_FIRST[:4]), reasons, "Why", "", "E", "1", ("a.pdf", b"a"))
        made = determinations.determine(self.session, survey.id, said, reasons, self.supervisor)
        assert survey.determination == said.outcome and self.standing() == before, "7: it replaced the outcome"
        return lambda: determinations.withdraw(self.session, survey.id, made.id, self.supervisor)

    # The invariants.

    def standing(self):
        """A survey that an undone table made is in the archive, which is as good as absent."""
        surveys = {
            each.id: (
                each.status,
                each.outcome,
                each.block_outcome,
                each.ratio,
                each.urgent,
                each.superseded,
                each.facility_name,
                each.block,
            )
            for each in self.surveys()
            if not each.archived
        }
        listed = self.session.exec(select(FacilityRecord).where(FacilityRecord.active))
        return surveys, {each.id: (each.outcome, each.rank, each.blocks, each.code, each.beds) for each in listed}

    @contextmanager
    def audited(self):
        approved = [each for each in self.surveys() if each.status == "approved"]
        last = self.session.exec(select(AuditEntry.id).order_by(AuditEntry.id.desc())).first()
        yield
        entries = self.session.exec(select(AuditEntry).where(AuditEntry.id > last))
        said = {each.survey_id for each in entries if each.action in ("reopened", "returned")}
        assert all(each.status == "approved" or each.id in said for each in approved), "3: reopened, and not audited"

    def check(self):
        assert cache_problems(self.session) == []
        surveys = self.surveys()
        heads = {each.id: self.document(each) for each in surveys}
        approvals = {
            each.id: 0 if each.open_conflicts else self.told[each.id].approved_at(heads[each.id]) for each in surveys
        }
        for survey in surveys:
            told, head = self.told[survey.id], heads[survey.id]
            assert (survey.status == "approved") == bool(approvals[survey.id]), "3: an approval belongs to its content"
            assert not (survey.status == "returned" and survey.outcome == "passes"), "5: a returned survey passes"
            assert not survey.archived or told.archived >= told.damaged, "1: new damage stays in the archive"
            if survey.archived:
                continue
            if survey.determination:
                self.check_determination(survey)
            others = [
                each
                for each in surveys
                if each.block_id == survey.block_id and each is not survey and not each.archived
            ]
            vouched = max((approvals[each.id] for each in others), default=0)
            if any(each.result_id and each.status != "returned" for each in others):
                vouched = max(vouched, told.dismissed_for_later_visit)
            accepted = 0 if is_damaged(head) else max(told.dismissed, approvals[survey.id])
            if (told.damaged or is_damaged(head)) and max(vouched, accepted) < max(told.damaged, 1):
                assert survey.block_outcome == "urgent", "1: damage that no standing decision covers is not urgent"
            assert not (survey.is_quick and survey.outcome == "passes"), "8: a quick survey passes"
            if survey.result_id and head["site"]["eso"] == FAILING and not vouched:
                assert survey.block_outcome in ("urgent", "study"), "5: a failing visit is hidden with no approval"
        for survey_id, revision_id, result_id, kept in self.approved:
            now = [
                get_revision(self.session, survey_id, revision_id).document,
                self.session.get(Result, result_id).document,
            ]
            assert same(now, json.loads(kept)), "3: an approved revision or its result changed"
        self.check_views([each for each in surveys if not each.archived])

    def check_determination(self, survey):
        made = self.session.get(Determination, survey.determination_id)
        assert not made.withdrawn_at and self.session.get(Survey, made.survey_id).block_id == survey.block_id
        assert survey.block_outcome != "urgent" or made.outcome == "urgent", "7: a determination cleared urgent damage"
        if made.outcome == "passes" and survey.result_id:
            reasons = result_of(self.session, survey).reasons
            assert set(reasons) <= set(made.answers), "7: a determination outlived a new reason"

    def check_views(self, surveys):
        listed = list(portfolio.survey_ids(self.session, PortfolioFilter()))
        names = [heading.name for heading in columns.survey_headings()]
        rows = {
            each.row.id: dict(zip(names, columns.survey_row(each, False), strict=True))
            for each in exported_surveys(self.session, listed)
        }
        for facility_id in {each.facility_id for each in surveys}:
            page = FacilityOverview(self.session, self.session.get(FacilityRecord, facility_id))
            assert page.record.rank == min(block.rank for block in page.blocks), "2: the lowest Is/Iso"
            for block in page.blocks:
                shown = [rows[each.id] for each in block.current]
                assert {row["outcome"] for row in shown} - {None} == {block.outcome} - {None}, "2: the export's outcome"
                # Beside a full survey, a quick one's own Is/Iso need not count. Otherwise both bounds are one.
                has_full = not all(each.is_quick for each in block.visits)
                full = [row for row in shown if row["scope"] == "full" or not has_full]
                lowest, of_full = (min((row["ratio"] or 1e9 for row in each), default=1e9) for each in (shown, full))
                assert lowest <= block.rank <= of_full, "2: the export's Is/Iso"
                places = {(row["facility_name"], row["facility_code"], row["block"]) for row in shown}
                assert places <= {(page.record.name, page.record.code, block.name)}, "2: the export's names"
                for each in (each for each in block.current if each.outcome):
                    assert page.conclusion_of(each)["headline"] == OUTCOME_LABELS[block.outcome], "2: the conclusion"

    def check_export(self):
        def record(session):
            wholes = (read_whole(session, each.id, usernames(session)) for each in self.surveys(session))
            return [whole.model_dump_json(exclude={"result", "facility_id", "block_id"}) for whole in wholes]

        exported = [read_whole(self.session, each.id, usernames(self.session)) for each in self.surveys()]
        with self.empty_store.write() as elsewhere:
            for whole in self.chance.sample(exported, len(exported)):
                imported = as_imported(WholeSurvey.model_validate_json(whole.model_dump_json()))
                imported.put_back(elsewhere)
                imported.add_beside(elsewhere)
            assert record(elsewhere) == record(self.session), "6: an export comes back otherwise"
            assert len(elsewhere.exec(select(Member)).all()) == len(self.session.exec(select(Member)).all())
            elsewhere.rollback()


def play(store, empty_store, seed, steps=12, export_each_step=True):
    """Both stores are left as they were. Returns how often each command was played."""
    with store.write() as session:
        sequence = Sequence(session, empty_store, seed)
        try:
            sequence.play(steps, export_each_step)
        except Exception as error:
            error.add_note(f"Seed {seed}, step {sequence.step}, after {dict(sequence.events)}")
            raise
        finally:
            session.rollback()
    return sequence.events
