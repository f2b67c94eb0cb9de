"""The list of cracks, and one crack with its grade and photos."""

from __future__ import annotations

from client.photos.gallery import Gallery
from client.photos.pictures import picture
from client.platform.dom import actions, button, card, el, fill, hint, notice, row, tag
from client.screens.sections import GRADE_TONES, add_item, item_screen, item_tags, section
from client.widgets.form import SurveyForm
from client.widgets.paging import paged
from survey_forms.domain.damage import GRADE_LABELS, crack_grade
from survey_forms.domain.geometry import tidy
from survey_forms.engine.addresses import get
from survey_forms.engine.describing import display, name_of
from survey_forms.i18n import _
from survey_forms.numbers import format_number, is_number
from survey_forms.schema.observations import CRACKS, photo_precision

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.survey import Crack

_DESCRIPTION = ("storey", "member", "material", "pattern")


def show_all(view: View) -> None:
    cracks = view.survey.get("cracks") or []
    add = actions(button(_("Add a crack"), lambda: _add(view), "primary"))
    rows = paged(view, cracks, lambda crack, index: _crack_row(view, crack, index))
    section(view, "cracks", hint(_(CRACKS.help)), add, rows)


def _add(view: View) -> None:
    """People walk a storey at a time, so a crack starts on the last one's storey, or on the only storey."""
    cracks, storeys = view.survey.get("cracks") or [], view.survey.get("storeys") or []
    storey = cracks[-1].get("storey") if cracks else storeys[0]["id"] if len(storeys) == 1 else None
    add_item(view, CRACKS, ["cracks"], {"storey": storey} if storey else {}, "crack")


def _crack_row(view: View, crack: Crack, index: int) -> Node:
    shown = [name for name in ("storey", "member", "width_mm") if crack.get(name) is not None]
    detail = " · ".join(display(CRACKS.field(name), crack[name], view.survey) for name in shown)
    if crack.get("width_mm") is None and crack.get("previous_width_mm") is not None:
        tags = [tag(_("Needs a new reading"), "warn")]
    else:
        grade = crack_grade(crack)
        tags = [tag(_(GRADE_LABELS[grade]), GRADE_TONES[grade])] if grade else []
        detail = " · ".join(filter(None, [detail, _growth(crack)]))
        tags.append(item_tags(view, ["cracks", crack["id"]]))
    return row(view.link("crack", crack["id"]), name_of(CRACKS, crack, index), detail, *tags)


def show_one(view: View) -> None:
    verdict = el("div", "grade", role="status", id="crack-grade")

    def update(edited: str) -> None:
        if edited == "width_mm":
            _forget_measurement(view)
        if edited in ("width_mm", "storey"):
            rest.refresh()
        fill(verdict, *_grade_notices(get(view.survey, view.address)))

    description = SurveyForm(view, view.address, _DESCRIPTION, update)
    width = SurveyForm(view, view.address, ("width_mm",), update)
    others = [field.name for field in CRACKS.fields if field.name not in (*_DESCRIPTION, "width_mm")]
    rest = SurveyForm(view, view.address, others)
    view.draw(lambda: update(""))
    nodes = [
        None
        if view.survey.get("storeys")
        else notice(_("Add the storeys first, or choose this crack's storey later.")),
        card("", description.node, _last_reading(view, get(view.survey, view.address)), width.node, verdict),
    ]

    def below() -> list[Node]:
        return [card(_("Photos"), Gallery(view, view.address[1], measurable=True).node), card("", rest.node)]

    item_screen(view, view.link("cracks"), nodes, button(_("Add another"), lambda: _add(view)), below=below)


def _forget_measurement(view: View) -> None:
    """A width entered by hand is no longer the one that was measured on a photo."""
    for name in photo_precision(get(view.survey, view.address)):
        view.draft.set([*view.address, name], None)


def _grade_notices(crack: Crack) -> list[Node]:
    grade = crack_grade(crack)
    if grade is None:
        lacking = (
            _("Give the width to see the damage grade.")
            if crack.get("material")
            else _("Give the material and the width to see the damage grade.")
        )
        return [notice(lacking, "plain")]
    notices = [notice(_(GRADE_LABELS[grade]), GRADE_TONES[grade] + " headline")]
    notices.append(hint(_growth(crack)) if _growth(crack) else None)
    if is_number(crack.get("uncertainty_mm")):
        from survey_forms.domain.measuring import grade_warning

        margin = format_number(crack["uncertainty_mm"])
        text = (
            _("Measured on a photo, ± {margin} mm.", margin=margin) if crack.get("measured_photo") else f"± {margin} mm"
        )
        notices.append(hint(text))
        warning = grade_warning(crack)
        notices.append(notice(warning, "warn") if warning else None)
    return notices


def _growth(crack: Crack) -> str:
    width, last = crack.get("width_mm"), crack.get("previous_width_mm")
    if not (is_number(width) and is_number(last)):
        return ""
    if width <= last:
        return _("No wider than last time")
    return _("{growth} mm wider than last time", growth=format_number(tidy(width - last)))


def _last_reading(view: View, crack: Crack) -> Node | None:
    if crack.get("previous_width_mm") is None:
        return None
    width = display(CRACKS.field("previous_width_mm"), crack["previous_width_mm"])
    text = _("{width} on {date}. Measure it again below.", width=width, date=crack.get("previous_on") or "—")
    photo = picture(view, crack["previous_photo"], "thumb", _("Last photo")) if crack.get("previous_photo") else None
    return el(
        "section", "explained last-reading", el("div", "", el("h2", "", _("Last reading")), el("p", "", text)), photo
    )
