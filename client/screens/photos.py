"""All of a survey's photos, and one photo."""

from __future__ import annotations

from client.navigation.routes import route_to
from client.photos.gallery import Gallery
from client.photos.pictures import picture
from client.platform.dom import actions, card, el, hint, link
from client.screens.sections import item_screen, section
from client.widgets.form import SurveyForm
from survey_forms.engine.addresses import get
from survey_forms.engine.describing import item_name
from survey_forms.engine.places import item_addresses
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.survey import PhotoEntry, SurveyDocument


def show_all(view: View) -> None:
    advice = hint(_("Photos added here are of the building. Add a crack's photos on that crack."))
    section(view, "photos", advice, card("", Gallery(view).node))


def show_one(view: View) -> None:
    photo = get(view.survey, view.address)
    subject = _subject_address(view.survey, photo)
    frame = picture(view, photo.get("sha256") or "", "full", item_name(view.survey, view.address))
    frame.append(_marks(photo))
    of_a_crack = subject is not None and subject[0] == "cracks"
    tools = actions(
        link(_("Draw on it"), view.link("marks", photo["id"]), "button"),
        link(_("Measure the crack"), view.link("marks", photo["id"], "measure"), "button") if of_a_crack else None,
    )
    shows = _subject_menu(view, photo, subject)
    back = route_to(view.draft.id, subject) if subject else view.link("photos")
    item_screen(view, back, [card("", frame, shows, tools, SurveyForm(view, view.address).node)])


def _subject_menu(view: View, photo: PhotoEntry, subject: list[str] | None) -> Node | None:
    """A photo that answers a programme's question stays with it."""
    if photo.get("question"):
        return None
    survey = view.survey
    addresses = [
        address
        for target in ("cracks", "observations", "non_structural", "storeys")
        for address in item_addresses(survey, target)
    ]
    addresses += [subject] if subject and subject not in addresses else []
    options = [el("option", "", item_name(survey, address), value=address[-1]) for address in addresses]
    menu = el("select", "", el("option", "", _("The building"), value=""), *options, id="photo-subject")
    menu.value = subject[-1] if subject else ""

    def chosen(_event: object) -> None:
        view.type_at([*view.address, "subject"], menu.value or None)
        view.redraw()

    menu.bind("change", chosen)
    return el("div", "field", el("label", "", _("Shows"), for_="photo-subject"), menu)


def _subject_address(survey: SurveyDocument, photo: PhotoEntry) -> list[str] | None:
    for target in ("cracks", "observations", "non_structural", "storeys", "elements") if photo.get("subject") else ():
        for address in item_addresses(survey, target):
            if address[-1] == photo["subject"]:
                return address
    return None


def _marks(photo: PhotoEntry) -> Node:
    layer = el("span", "marks")
    if photo.get("marks"):
        from survey_forms.drawing.photo_marks import draw_marks
        from survey_forms.drawing.primitives import to_svg

        drawing = draw_marks(photo)
        layer.innerHTML = to_svg(drawing) if drawing else ""
    return layer
