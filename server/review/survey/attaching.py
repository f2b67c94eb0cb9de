"""Adding photos and scans to a paper survey."""

import hashlib
import io
from copy import deepcopy
from secrets import token_hex

from flask import flash, redirect, request
from werkzeug import Response
from werkzeug.datastructures import FileStorage

from server.exchange.errors import FileError
from server.exchange.reading import MEGABYTE, read_limited
from server.review.pages import attempt
from server.review.survey.paper_entry import open_paper_survey
from server.store.errors import Invalid, TooLarge
from server.store.photos.images import further_pages
from server.store.photos.saving import save_photo
from server.web.context import current_account, current_store
from server.web.limits import accepts_up_to
from server.workflow import paper
from survey_forms.engine.addresses import put
from survey_forms.engine.places import item_addresses
from survey_forms.i18n import _
from survey_forms.limits import MAX_PHOTO_BYTES
from survey_forms.types.survey import PhotoEntry

MAX_UPLOAD_BYTES = 1000 * MEGABYTE


@accepts_up_to(MAX_UPLOAD_BYTES)
def attach(survey_id: str) -> Response:
    """A file that cannot be taken does not hold back the others."""
    survey = open_paper_survey(survey_id)
    edited, subject = deepcopy(survey.document), request.form.get("subject")
    shows: PhotoEntry = (
        {"subject": subject} if subject in [each[-1] for each in item_addresses(edited, "")] and subject else {}
    )
    held, refused = {photo.get("sha256") for photo in edited.get("photos") or []}, []
    added = 0
    for file in filter(None, request.files.getlist("files")):
        try:
            for sha256, caption in _store(file):
                if sha256 not in held:
                    photo = {"id": token_hex(4), "sha256": sha256, "caption": caption, **shows}
                    put(edited, ["photos", str(photo["id"])], photo)
                    held.add(sha256)
                    added += 1
        except (FileError, Invalid, TooLarge) as error:
            refused.append(f"{str(file.filename)[:60]}: {error.message}")
    # They travel in the session cookie.
    for text in refused[:5] + ([_("{count} more are not shown.", count=len(refused) - 5)] if refused[5:] else []):
        flash(text, "bad")
    with attempt(_("Pictures added: {count}.", count=added)) as session:
        paper.type_in(session, survey_id, survey.revision.id, edited, current_account())
    return redirect(survey.url("desk", step="photos"))


def _store(file: FileStorage) -> list[tuple[str, str]]:
    """The hash and caption of each picture in it."""
    data, name = read_limited(file.stream, MAX_PHOTO_BYTES), str(file.filename).rsplit(".", 1)[0][:200]
    pictures = [data, *further_pages(data)]
    stored = []
    for number, picture in enumerate(pictures, start=1):
        sha256 = hashlib.sha256(picture).hexdigest()
        save_photo(current_store(), sha256, io.BytesIO(picture), current_account(), may_be_pdf=True)
        stored.append((sha256, f"{name} ({number}/{len(pictures)})" if len(pictures) > 1 else name))
    return stored
