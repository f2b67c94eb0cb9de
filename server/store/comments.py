"""Comments on a survey, pinned to an address or general, and their replies."""

from collections.abc import Sequence
from uuid import uuid4

from sqlmodel import Session

from server.store import audit
from server.store.access import announce
from server.store.errors import Invalid, NotFound, WrongState
from server.store.statements import rows_where
from server.store.surveys import get_survey
from server.store.tables import Address, Comment, User
from survey_forms.i18n import _

MAX_COMMENT_LENGTH = 10_000


def comments_of(session: Session, survey_id: str) -> Sequence[Comment]:
    return rows_where(session, Comment, "created_at", survey_id=survey_id)


def add_comment(
    session: Session,
    survey_id: str,
    text: str,
    by: User | None,
    address: Address | None = None,
    reply_to: str | None = None,
    comment_id: str | None = None,
) -> Comment:
    """Safe to repeat with the same id. A reply joins the thread of the comment that it answers."""
    get_survey(session, survey_id)
    text = text.strip()
    if not 0 < len(text) <= MAX_COMMENT_LENGTH:
        raise Invalid(_("A comment has 1 to {most} characters.", most=MAX_COMMENT_LENGTH))
    known = session.get(Comment, (survey_id, comment_id)) if comment_id else None
    if known:
        if known.text != text:
            raise WrongState(_("That comment is already on record with another text."), "comment_mismatch")
        return known
    # After a restore the question may be gone; the answer is then kept as a general comment.
    question = session.get(Comment, (survey_id, reply_to)) if reply_to else None
    comment = Comment(
        survey_id=survey_id,
        id=comment_id or str(uuid4()),
        address=question.address if question else address or None,
        text=text,
        author_id=by.id if by else None,
        reply_to=(question.reply_to or question.id) if question else None,
    )
    session.add(comment)
    announce(session, survey_id)
    return comment


def set_resolved(session: Session, survey_id: str, comment_id: str, resolved: bool, by: User | None) -> None:
    comment = session.get(Comment, (survey_id, comment_id))
    if comment is None:
        raise NotFound(_("There is no such comment."))
    comment.resolved = resolved
    audit.record(session, "comment_resolved" if resolved else "comment_reopened", by, survey_id)
    announce(session, survey_id)
