"""A survey's photos as blocks."""

from collections import defaultdict

from server.presentation.blocks import Photo
from survey_forms.checks.values import is_sha256
from survey_forms.drawing.photo_marks import draw_marks
from survey_forms.engine.describing import name_of
from survey_forms.i18n import _
from survey_forms.schema.observations import PHOTOS
from survey_forms.types.survey import PhotoEntry, SurveyDocument

# Each with its place in the survey's list, which gives its name.
Held = list[tuple[int, PhotoEntry]]


def photos_by_subject(survey: SurveyDocument) -> dict[object, Held]:
    found: dict[object, Held] = defaultdict(list)
    for index, photo in enumerate(survey.get("photos") or []):
        found[photo.get("subject")].append((index, photo))
    return found


def photo_block(photo: PhotoEntry, caption: str, is_own: bool = True) -> Photo:
    """A draft's photo may have no usable fingerprint yet: it then shows as one that has not arrived.

    Another visit's photo has no address in this one.
    """
    sha256 = photo["sha256"] if is_sha256(photo.get("sha256")) else "0" * 64
    return Photo(sha256, caption, draw_marks(photo), ["photos", photo["id"]] if is_own else None)


def photo_blocks(held: Held, subject: str = "", measured: object = None) -> list[Photo]:
    blocks = []
    for index, photo in held:
        parts = [name_of(PHOTOS, photo, index), subject, str(photo.get("caption") or "")]
        if photo["id"] == measured:
            parts.append(_("The width was measured on this photo"))
        blocks.append(photo_block(photo, " · ".join(filter(None, parts))))
    return blocks
