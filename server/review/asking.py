"""Acts that first say what they will do. The command runs, its transaction is rolled back, and its words are shown."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from flask import flash, render_template, request
from flask.typing import ResponseReturnValue
from sqlmodel import Session
from werkzeug import Response

from server.review.pages import surveyor_choices
from server.store.accounts import usernames
from server.store.errors import StoreError
from server.store.tables import BlockRecord, FacilityRecord
from server.web.context import current_account, current_store
from server.web.once import may_repeat
from server.workflow.facilities.assigning import Task, reassign
from survey_forms.i18n import _

MAX_NAMED = 10
_OWN_FIELDS = ("csrf_token", "once", "confirmed", "successor")


@dataclass
class Effects:
    """What is worth asking about. With nothing here, the act goes ahead at once."""

    lines: list[str] = field(default_factory=list)
    # It leaves somebody's tablet.
    tasks: Sequence[Task] = ()
    offers_successor: bool = False
    # What it could not do. It is said in place of “done”.
    shortfall: str = ""


def successor() -> int | None:
    """The surveyor who was chosen for the work that an act displaces."""
    return request.form.get("successor", type=int)


def ask_first(
    command: Callable[[Session], Effects], question: str, done: str, back: Callable[[], Response]
) -> ResponseReturnValue:
    """The form comes again, with `confirmed`, once the supervisor has said yes."""
    try:
        with current_store().write() as session:
            effects = command(session)
            lines = [*effects.lines, *_whose_work(session, effects.tasks)]
            asks = bool(lines) and "confirmed" not in request.form
            if asks:
                session.rollback()
            elif effects.offers_successor and effects.tasks and (user_id := successor()):
                reassign(session, effects.tasks, user_id, current_account())
    except StoreError as refusal:
        if refusal.status >= 500:
            raise
        flash(refusal.message, "bad")
        return back()
    if not asks:
        flash(effects.shortfall[:1000] or done, "warn" if effects.shortfall else "good")
        return back()
    return question_page(question, lines, back().location, effects.offers_successor)


def question_page(question: str, lines: Sequence[str], back: str, offers_successor: bool = False) -> str:
    may_repeat()
    return render_template(
        "review/asking.html",
        question=question,
        lines=lines,
        carried=[(name, value) for name, value in request.form.items(multi=True) if name not in _OWN_FIELDS],
        surveyors=surveyor_choices() if offers_successor else None,
        back=back,
    )


def some_of(names: Sequence[str]) -> str:
    more = _("and {count} more", count=len(names) - MAX_NAMED)
    return "; ".join([*names[:MAX_NAMED], *([more] if names[MAX_NAMED:] else [])])


def _whose_work(session: Session, tasks: Sequence[Task]) -> list[str]:
    places = defaultdict(list)
    for task in tasks:
        block = session.get_one(BlockRecord, task.block_id).name if task.block_id else ""
        places[task.user_id].append(
            " · ".join(filter(None, (session.get_one(FacilityRecord, task.facility_id).name, block)))
        )
    names = usernames(session)
    return [
        _("It leaves the tablet of {name}: {places}.", name=names[user], places=some_of(sorted(each)))
        for user, each in places.items()
    ]
