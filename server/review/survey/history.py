"""Who changed what, field by field, what that did to Is, and the decisions in between."""

from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise

from flask import redirect, request
from sqlmodel import col, select
from werkzeug import Response

from server.review.pages import page_number
from server.review.survey.changes import changes_between, conflict_sides
from server.review.survey.requested_survey import OpenedSurvey, open_as_read, open_survey
from server.review.survey.saving import effect_text, save
from server.store.audit import ACTION_LABELS
from server.store.surveys import decisions_of, get_revision, results_of
from server.store.tables import AuditEntry, Conflict, Document, Result, Revision
from server.web.context import current_account, db
from server.workflow.revisions import revise
from survey_forms.engine.describing import NOTHING, describe
from survey_forms.i18n import N_, _
from survey_forms.states import STATE_LABELS
from survey_forms.types.results import ResultDocument

REVISIONS_A_PAGE = 15
_MAX_CHANGES = 20
_KINDS = {
    "sent": N_("Sent from a tablet"),
    "merge": N_("Merged with changes made meanwhile"),
    "correction": N_("Changed by a supervisor"),
    "typed": N_("Typed in at the desk"),
    "import": N_("Imported from a file"),
}
# The others show as revisions, decisions and comments.
_TOLD_BY_THE_LOG = (
    "archived",
    "unarchived",
    "given",
    "reopened",
    "approval_restored",
    "urgency_cleared",
    "urgent_again",
    "work_accepted",
    "work_declined",
    "photo_erased",
)


def show(survey_id: str) -> str:
    """A page of revisions, newest first; or, for `only`, that revision with all its changes."""
    survey = open_survey(survey_id)
    ids, only = list(survey.numbers), request.args.get("only")
    if only in survey.numbers:
        end = survey.numbers[only]
        start, most = end - 1, None
    else:
        end = max(len(ids) - (page_number() - 1) * REVISIONS_A_PAGE, 0)
        start, most = max(end - REVISIONS_A_PAGE, 0), _MAX_CHANGES
    revisions = [get_revision(db(), survey_id, name) for name in ids[max(start - 1, 0) : end + 1]]
    by_number = {survey.numbers[revision.id]: revision for revision in revisions}
    timeline = _Timeline(survey, most)
    entries = [
        timeline.entry(by_number.get(number - 1), by_number[number], by_number.get(number + 1))
        for number in range(end, start, -1)
    ]
    return survey.render("history", entries=entries, page=page_number(), has_next=bool(most and start))


def restore(survey_id: str) -> Response:
    """Nothing is undone: the earlier content becomes a new revision."""
    survey = open_as_read(survey_id)
    earlier = get_revision(db(), survey_id, request.form["earlier"]).document
    # Not as a correction: it has its consequences already.
    save(survey, earlier, lambda session: revise(session, survey_id, survey.revision.id, earlier, current_account()))
    return redirect(survey.url())


class _Timeline:
    def __init__(self, survey: OpenedSurvey, most_changes: int | None) -> None:
        self.survey = survey
        self.most_changes = most_changes
        self.acts = list(self._acts())
        self.conflicts = db().exec(select(Conflict).where(Conflict.survey_id == survey.row.id)).all()

    def entry(self, earlier: Revision | None, revision: Revision, later: Revision | None) -> Document:
        results = results_of(db(), revision)
        acts = [
            act
            for act in self.acts
            if revision.created_at <= act["at"] and not (later and later.created_at <= act["at"])
        ]
        acts += [
            _act(new.created_at, why, "", effect_text(old.document, new.document))
            for old, new in pairwise(results)
            for why in [_("Reassessed") if new.reassessment_id else _("Assessed with what earlier visits found")]
        ]
        # A conflict is found just before the merged revision is made.
        acts += [
            self._conflict_act(conflict, revision)
            for conflict in self.conflicts
            if earlier and earlier.created_at < conflict.created_at <= revision.created_at
        ]
        return {
            "revision": revision,
            "number": self.survey.numbers[revision.id],
            "how": _(_KINDS[revision.kind]),
            "effect": effect_text(_result_before(revision), results[0].document) if results else "",
            "changes": changes_between(earlier.document, revision.document, self.most_changes) if earlier else None,
            "acts": sorted(acts, key=lambda act: act["at"]),
        }

    def _acts(self) -> Iterator[Document]:
        survey = self.survey
        labels = STATE_LABELS | {"cleared": ACTION_LABELS["cleared"]}
        for decision in (each for each in decisions_of(db(), survey.row.id) if each.decision in labels):
            yield _act(decision.created_at, _(labels[decision.decision]), survey.who(decision.by_id), decision.note)
        logged = select(AuditEntry).where(AuditEntry.survey_id == survey.row.id)
        for entry in db().exec(logged.where(col(AuditEntry.action).in_(_TOLD_BY_THE_LOG))):
            yield _act(
                entry.at,
                _(ACTION_LABELS[entry.action]),
                entry.username,
                entry.detail.get("account", ""),
            )

    def _conflict_act(self, conflict: Conflict, merged: Revision) -> Document:
        sides = [
            f"{side['by'] or NOTHING}: {'; '.join(side['lines'])}" for side in conflict_sides(conflict, merged.document)
        ]
        what = _("Conflict in {place}", place=describe(merged.document, conflict.address))
        return _act(conflict.created_at, what, "", "\n".join(sides))


def _result_before(revision: Revision) -> ResultDocument | None:
    """The last one, however many drafts lie between: what a round of mending did to Is shows when it is submitted."""
    earlier = (
        select(Result).join(Revision).where(Revision.survey_id == revision.survey_id, Revision.number < revision.number)
    )
    result = db().exec(earlier.order_by(col(Result.id).desc()).limit(1)).first()
    return result.document if result else None


def _act(at: datetime, what: str, by: str, detail: str) -> Document:
    return {"at": at, "what": what, "by": by, "detail": detail}
