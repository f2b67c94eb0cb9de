"""Taking photos into a survey. Each is stored as it was picked before anything slow is done to it.

They are reduced one at a time, so that memory stays flat, whatever screen is open by then and after a restart.
"""

from __future__ import annotations

from browser import window

from client.platform.errors import PhotoError, SyncError
from client.platform.hashing import require_hashing, sha256_hex
from client.platform.preferences import photo_side_px
from client.storage.lock import Lock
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
    from client.workspace.open_survey import OpenSurvey
    from survey_forms.types.survey import PhotoEntry

# A picture that has three times taken the page down with it is kept whole, and the server reduces it.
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
    frame, user_store, survey = view.router.frame, view.workspace.user_store, view.survey
    place = {
        "survey": survey["id"],
        "subject": subject,
        "question": question,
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
            await user_store.keep_picked(photo_id, details, await file.arrayBuffer())
            picked.append(photo_id)
        except Exception as error:
            on_refusal(_reason(error, file.name))
    try:
        await finish_photos(view.router, on_refusal, picked)
    finally:
        frame.count_unsaved_photos(-len(files))
    draft = await view.workspace.open(survey["id"])
    if draft:
        draft.close()
    added = [photo_id for photo_id in picked if draft and get(draft.survey, ["photos", photo_id])]
    return added[-1] if added else None


async def finish_photos(router: Router, on_refusal: Callable[[str], None], photo_ids: list[str] | None = None) -> None:
    """Those named, or else all that are waiting."""
    user_store = router.workspace.user_store
    if not _locks:
        _locks.append(Lock(user_store.host))
    for photo_id in list(user_store.picked) if photo_ids is None else photo_ids:
        await _locks[0].run(_finish, router, user_store, photo_id, on_refusal)


async def _finish(router: Router, user_store: UserStore, photo_id: str, on_refusal: Callable[[str], None]) -> None:
    text = await user_store.buffer.get(user_store.key("picked", photo_id))
    details = user_store.host.loads(text) if text else None
    draft = await router.workspace.open(details["survey"]) if details and router.workspace.user else None
    if details is None or draft is None:
        return
    try:
        if get(draft.survey, ["photos", photo_id]) is None:
            details["tries"] = details.get("tries", 0) + 1
            await user_store.keep_picked(photo_id, details)
            await _add_photo(user_store, draft, photo_id, details)
    except Exception as error:
        on_refusal(_reason(error, details["name"]))
        if not isinstance(error, PhotoError) or error.may_pass:
            return
    finally:
        draft.close()
    await user_store.buffer.flush(draft.id)
    if user_store.buffer.failure and not await _is_only_in_memory(user_store, photo_id):
        # The tablet is full. The original stays on the disk until its reduced copy is there too.
        user_store.host.later(
            _RETRY_SECONDS, lambda: user_store.host.spawn(finish_photos(router, on_refusal, [photo_id]))
        )
    else:
        await user_store.keep_picked(photo_id, None)
    if router.draft and router.draft.id == draft.id:
        # From a timer: drawn from here, its thumbnail would hold on to these frames, and so to the whole picture.
        window.setTimeout(router.photos_changed, 0)


async def _is_only_in_memory(user_store: UserStore, photo_id: str) -> bool:
    try:
        return not (await user_store.host.database.read([user_store.key("picked", photo_id)]))[0]
    except SyncError:
        return False


async def _add_photo(user_store: UserStore, draft: OpenSurvey, photo_id: str, details: Json) -> None:
    from client.photos.reducing import prepare
    from survey_forms.schema.observations import PHOTOS

    if len(draft.survey.get("photos") or []) >= PHOTOS.limit:
        raise PhotoError(PHOTOS.limit_message())
    file = window.File.new([await user_store.photo(photo_id, "original")], details["name"])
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
    # The bytes go first, so that a survey never names a photo that the tablet does not hold.
    await user_store.store_photo(photo["sha256"], picture.full, picture.thumb)
    draft.insert(["photos"], photo)


def _reason(error: Exception, name: str) -> str:
    if isinstance(error, (PhotoError, SyncError)):
        return error.message
    return _("“{name}” could not be read. Try adding it again.", name=name)
