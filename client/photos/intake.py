"""Taking photos into a survey. Each is stored as it was picked before anything slow is done to it.

They are reduced one at a time, so that memory stays flat, whatever screen is open by then and after a restart.
An original is deleted only when its reduced copy is on the tablet's disk or on the server.
"""

from __future__ import annotations

from browser import window

from client.platform.errors import PhotoError, SyncError
from client.platform.hashing import require_hashing, sha256_hex
from client.platform.preferences import photo_side_px
from client.storage.lock import Lock
from client.storage.records import SUBMITTED_STATES
from client.storage.user_store import NEW_PHOTO
from client.workspace.open_survey import OpenSurvey
from survey_forms.engine.addresses import get
from survey_forms.i18n import _
from survey_forms.limits import MAX_PHOTO_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.navigation.view import Router, View
    from client.platform.host import Json
    from client.storage.user_store import UserStore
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
    copy = user_store.copy(details["survey"])
    if not await copy.refresh():
        return
    draft = OpenSurvey(user_store.open_copies.get(copy.id, copy))
    try:
        is_reduced = photo_id in user_store.reduced or await _ensure_copy(user_store, draft, photo_id, details)
        if is_reduced and not await _release_original(user_store, photo_id, details):
            host.later(_RETRY_SECONDS, lambda: host.spawn(finish_photos(router, user_store, on_refusal, [photo_id])))
    except Exception as error:
        on_refusal(_reason(error, details["name"]))
        # Once the survey names the photo, its original is never given up.
        if isinstance(error, PhotoError) and not (error.may_pass or get(draft.survey, ["photos", photo_id])):
            await user_store.drop_picked(photo_id, details)
    finally:
        draft.close()
    if router.draft and router.draft.id == draft.id:
        # From a timer: drawn from here, its thumbnail would keep these stack frames, and the whole picture, alive.
        window.setTimeout(router.photos_changed, 0)


async def _ensure_copy(user_store: UserStore, draft: OpenSurvey, photo_id: str, details: Json) -> bool:
    """Returns whether there is a reduced copy. An entry in the survey does not prove it: the copy may not have fit."""
    entry = get(draft.survey, ["photos", photo_id])
    if entry is None and "sha256" in details:
        # It was added, and has been removed since.
        await user_store.drop_picked(photo_id, details)
        return False
    if entry:
        details["sha256"] = entry["sha256"]
    if not (entry and await user_store.buffer.get(user_store.key("size", entry["sha256"]))):
        original = await user_store.photo(photo_id, "original")
        if original is None:
            await user_store.drop_picked(photo_id, details, lost=True)
            return False
        details["tries"] = details.get("tries", 0) + 1
        await user_store.update_picked(photo_id, details)
        details["sha256"] = await _add_photo(user_store, draft, photo_id, details, original)
    user_store.reduced.add(photo_id)
    await user_store.update_picked(photo_id, {**details, "tries": 0})
    return True


async def _release_original(user_store: UserStore, photo_id: str, details: Json) -> bool:
    """False while the tablet is too full to store the copy or the survey's entry."""
    buffer, lanes = user_store.buffer, (details["sha256"], details["survey"])
    for lane in lanes:
        await buffer.flush(lane)
    if all(map(buffer.is_stored, lanes)):
        await user_store.drop_picked(photo_id, details)
        return True
    if not buffer.is_stored(photo_id):
        # The original did not fit either. It would only take memory, and the room that its copy needs.
        await user_store.drop_original(photo_id)
    return False


async def _add_photo(user_store: UserStore, draft: OpenSurvey, photo_id: str, details: Json, original: Any) -> str:
    """Returns the hash of the reduced copy."""
    from client.photos.reducing import prepare
    from survey_forms.schema.observations import PHOTOS

    address = ["photos", photo_id]
    if get(draft.survey, address) is None and len(draft.survey.get("photos") or []) >= PHOTOS.limit:
        raise PhotoError(PHOTOS.limit_message())
    file = window.File.new([original], details["name"])
    picture = await prepare(file, details["side_px"], details["tries"] <= _MOST_TRIES)
    photo: PhotoEntry = {"id": photo_id, "sha256": await sha256_hex(picture.full)}
    photo["taken_at"] = window.Date.new(details["modified"]).toISOString()
    photo.update(picture.facts)
    if details["subject"]:
        photo["subject"] = details["subject"]
    if details.get("question"):
        photo["question"] = details["question"]
    if picture.size:
        photo["width_px"], photo["height_px"] = picture.size
    # If the entry has been sent already, the server will not ask for the photo again.
    mark = draft.id if get(draft.survey, address) else NEW_PHOTO
    await user_store.store_photo(photo["sha256"], picture.full, picture.thumb, mark)
    was_submitted = draft.state in SUBMITTED_STATES
    if get(draft.survey, address):
        # A browser that has been updated may encode the same picture differently.
        draft.set([*address, "sha256"], photo["sha256"])
    else:
        draft.insert(["photos"], photo)
    if was_submitted and draft.state == "draft" and details.get("to_a_draft"):
        # It was picked before the tablet knew of the submission, so it must not withdraw it.
        await draft.submit()
    return photo["sha256"]


def _reason(error: Exception, name: str) -> str:
    if isinstance(error, (PhotoError, SyncError)):
        return error.message
    return _("“{name}” could not be read. Try adding it again.", name=name)
