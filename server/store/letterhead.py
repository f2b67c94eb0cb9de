"""Whose the reports are: the institution, its logo, and who signs."""

from io import BytesIO

from PIL import Image
from sqlmodel import Session

from server.store import audit
from server.store.actors import Actor
from server.store.errors import Invalid
from server.store.photos.images import turned_upright
from server.store.tables import Letterhead
from survey_forms.i18n import _

MAX_LOGO_BYTES = 5_000_000
MAX_LOGO_PIXELS = 25_000_000
MAX_TEXT_LENGTH = 300
_LOGO_SIDE_PX = 800
_ROW = 1


def get_letterhead(session: Session) -> Letterhead:
    return session.get(Letterhead, _ROW) or Letterhead(id=_ROW)


def set_letterhead(session: Session, institution: str, signer_name: str, registration: str, by: Actor) -> None:
    texts = {"institution": institution, "signer_name": signer_name, "signer_registration": registration}
    if any(len(text) > MAX_TEXT_LENGTH for text in texts.values()):
        raise Invalid(_("Holds at most {most} characters.", most=MAX_TEXT_LENGTH))
    letterhead = get_letterhead(session)
    letterhead.sqlmodel_update({name: " ".join(text.split()) for name, text in texts.items()})
    session.add(letterhead)
    audit.record(session, "letterhead_changed", by, new=" · ".join(filter(None, texts.values())))


def set_logo(session: Session, picture: bytes | None) -> None:
    letterhead = get_letterhead(session)
    letterhead.logo = None if picture is None else _as_png(picture)
    session.add(letterhead)


def _as_png(picture: bytes) -> bytes:
    refusal = _(
        "A logo is a PNG or JPEG picture of at most {size} MB and {pixels} megapixels.",
        size=MAX_LOGO_BYTES // 1_000_000,
        pixels=MAX_LOGO_PIXELS // 1_000_000,
    )
    output = BytesIO()
    try:
        with Image.open(BytesIO(picture), formats=("PNG", "JPEG", "WEBP", "GIF", "BMP")) as image:
            if len(picture) > MAX_LOGO_BYTES or image.width * image.height > MAX_LOGO_PIXELS:
                raise ValueError(image.size)
            logo = turned_upright(image).convert("RGBA")
    # Each reader has its own way of failing on a file that is not what it claims.
    except Exception as error:
        raise Invalid(refusal) from error
    logo.thumbnail((_LOGO_SIDE_PX, _LOGO_SIDE_PX))
    logo.save(output, "PNG")
    return output.getvalue()
