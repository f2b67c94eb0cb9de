"""Taking photos into a survey: one at a time, so that memory stays flat, and whatever screen is open by then."""

from __future__ import annotations

from browser import window

from client.photos.reducing import prepare
from client.platform.errors import PhotoError, SyncError
from client.platform.hashing import sha256_hex
from client.platform.preferences import photo_side_px
from client.storage.lock import Lock
from survey_forms.i18n import _
from survey_forms.schema.observations import PHOTOS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.navigation.view import View
    from client.workspace.open_survey import OpenSurvey
    from survey_forms.types.survey import PhotoEntry

_locks: list[Lock] = []


async def add_photos(
    view: View, files: list[Any], subject: str | None, keep_full: bool, on_refusal: Callable[[str], None]
) -> str | None:
    """Returns the id of the last photo that was added."""
    workspace = view.workspace
    if not _locks:
        _locks.append(Lock(workspace.host))
    view.router.frame.count_unsaved_photos(len(files))
    draft = await workspace.open(view.draft.id)
    added = None
    for file in files:
        try:
            if draft:
                side_px = None if keep_full else photo_side_px()
                added = await _locks[0].run(_add_photo, view, draft, file, subject, side_px)
        except (PhotoError, SyncError) as error:
            on_refusal(error.message)
        except Exception:
            on_refusal(_("“{name}” could not be read. Try adding it again.", name=file.name))
        finally:
            view.router.frame.count_unsaved_photos(-1)
    if draft:
        draft.close()
    return added


async def _add_photo(view: View, draft: OpenSurvey, file: Any, subject: str | None, side_px: int | None) -> str:
    if len(draft.survey.get("photos") or []) >= PHOTOS.limit:
        raise PhotoError(PHOTOS.limit_message())
    picture = await prepare(file, side_px)
    photo_id = view.workspace.new_id()
    photo: PhotoEntry = {"id": photo_id, "sha256": await sha256_hex(picture.full)}
    photo["taken_at"] = window.Date.new(file.lastModified).toISOString()
    if subject:
        photo["subject"] = subject
    if picture.size:
        photo["width_px"], photo["height_px"] = picture.size
    # The bytes go first, so that a survey never names a photo that the tablet does not hold.
    await view.workspace.store_photo(photo["sha256"], picture.full, picture.thumb)
    draft.insert(["photos"], photo)
    if view.router.draft and view.router.draft.id == draft.id:
        # From a timer: drawn from here, its thumbnail would hold on to these frames, and so to the whole picture.
        window.setTimeout(view.router.photos_changed, 0)
    return photo_id
