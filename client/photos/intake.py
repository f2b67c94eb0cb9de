"""Taking photos into a survey. Each is stored as it was picked before anything slow is done to it.

They are reduced one at a time, so that memory stays flat, whatever screen is open by then and after a restart.
"""

from __future__ import annotations

from browser import window

from client.platform.errors import PhotoError, SyncError
from client.platform.hashing import require_hashing, sha256_hex
from client.platform.preferences import photo_side_px
from client.storage.lock import Lock
from client.storage.records import SUBMITTED_STATES
from client.workspace.picked_photos import finish_photo
from survey_forms.engine.addresses import get
from survey_forms.i18n import _
from survey_forms.limits import MAX_PHOTO_BYTES
from survey_forms.schema.observations import PHOTOS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.navigation.view import Router, View
    from client.platform.host import Json
    from client.storage.user_store import UserStore
    from client.workspace.picked_photos import Reduced
    from survey_forms.types.survey import PhotoEntry

# After three page crashes while reducing, a picture is kept whole and the server reduces it.
_MOST_TRIES = 3
# Larger than a photo may be, since reducing may bring it within the limit.
_LARGEST_PICKED = 3 * MAX_PHOTO_BYTES
_RETRY_SECONDS = 10
_locks: list[Lock] = []


async def add_photos(
    view: View,
    files: list[Any],
    subject: str | None,
    keep_full: bool,
    on_refusal: Callable[[str], None],
    question: str = "",
) -> str | None:
    """Returns the id of the last photo that was added."""
    if not view.draft.may_edit():
        return None
    frame, user_store, survey = view.router.frame, view.workspace.user_store, view.survey
    place = {
        "survey": survey["id"],
        "subject": subject,
        "question": question,
        "to_a_draft": view.draft.state not in SUBMITTED_STATES,
        "side_px": None if keep_full else photo_side_px(),
    }
    picked = []
    frame.count_unsaved_photos(len(files))
    for file in files:
        try:
            require_hashing()
            # Asked only now: a photo that has been taken in is added even if a colleague's fill the survey meanwhile.
            if len(survey.get("photos") or []) + len(set(user_store.picked) - user_store.reduced) >= PHOTOS.limit:
                raise PhotoError(PHOTOS.limit_message())
            if file.size > _LARGEST_PICKED:
                raise PhotoError(_("A photo may take at most {limit} MB.", limit=MAX_PHOTO_BYTES // 1_000_000))
            photo_id, details = view.workspace.new_id(), {**place, "name": file.name, "modified": file.lastModified}
            await user_store.keep_original(photo_id, details, await file.arrayBuffer())
            picked.append(photo_id)
        except Exception as error:
            on_refusal(_reason(error, file.name))
    try:
        await finish_photos(view.router, user_store, on_refusal, picked)
    finally:
        frame.count_unsaved_photos(-len(files))
    draft = await view.workspace.open(survey["id"])
    if draft:
        draft.close()
    added = [photo_id for photo_id in picked if draft and get(draft.survey, ["photos", photo_id])]
    return added[-1] if added else None


async def finish_photos(
    router: Router, user_store: UserStore, on_refusal: Callable[[str], None], photo_ids: list[str] | None = None
) -> None:
    """Those named, or else all that are waiting."""
    if not _locks:
        _locks.append(Lock(user_store.host))
    for photo_id in list(user_store.picked) if photo_ids is None else photo_ids:
        await _locks[0].run(_finish, router, user_store, photo_id, on_refusal)


async def _finish(router: Router, user_store: UserStore, photo_id: str, on_refusal: Callable[[str], None]) -> None:
    host = user_store.host
    text = await user_store.buffer.get(user_store.key("picked", photo_id))
    if not text:
        return
    details = host.loads(text)
    try:
        if not await finish_photo(user_store, photo_id, details, _reduce):
            host.later(_RETRY_SECONDS, lambda: host.spawn(finish_photos(router, user_store, on_refusal, [photo_id])))
    except Exception as error:
        on_refusal(_reason(error, details["name"]))
    if router.draft and router.draft.id == details["survey"]:
        # From a timer: drawn from here, its thumbnail would keep these stack frames, and the whole picture, alive.
        window.setTimeout(router.photos_changed, 0)


async def _reduce(original: Any, details: Json) -> Reduced:
    from client.photos.reducing import prepare

    file = window.File.new([original], details["name"])
    picture = await prepare(file, details["side_px"], details["tries"] <= _MOST_TRIES)
    facts: PhotoEntry = {"sha256": await sha256_hex(picture.full)}
    facts["taken_at"] = window.Date.new(details["modified"]).toISOString()
    facts.update(picture.facts)
    if picture.size:
        facts["width_px"], facts["height_px"] = picture.size
    return facts, picture.full, picture.thumb


def _reason(error: Exception, name: str) -> str:
    if isinstance(error, (PhotoError, SyncError)):
        return error.message
    return _("“{name}” could not be read. Try adding it again.", name=name)
