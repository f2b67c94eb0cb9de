"""Everything that a supervisor does with one survey."""

from flask import Blueprint

from server.presentation.brief import ANNEXES
from server.review.survey import (
    advice,
    alternatives,
    attaching,
    comments,
    decisions,
    determining,
    editing,
    element_table,
    history,
    layout,
    page,
    paper_entry,
    photos,
    reports,
    studies,
    targets,
)
from server.web.guard import requires
from survey_forms.engine.describing import describe

blueprint = Blueprint("survey", __name__, url_prefix="/surveys", template_folder="templates", static_folder="static")

blueprint.context_processor(lambda: {"annexes": ANNEXES, "describe": describe})
for helper in (layout.svg, layout.is_chart, layout.arranged, layout.findings, targets.format_address):
    blueprint.add_app_template_filter(helper)

for rule, endpoint, view, methods, permission in (
    ("", "show", page.show, "GET", "read"),
    ("", "decide", decisions.decide, "POST", "decide"),
    ("/archive", "archive", decisions.archive, "POST", "decide"),
    ("/give", "give", decisions.give, "POST", "organise"),
    ("/team", "team", decisions.change_team, "POST", "organise"),
    ("/settle", "settle", decisions.settle, "POST", "correct"),
    ("/confirm", "confirm", editing.confirm, "POST", "correct"),
    ("/bring-in", "bring_in", editing.bring_in, "POST", "correct"),
    ("/comment", "comment", comments.add, "POST", "decide"),
    ("/resolve", "resolve", comments.resolve, "POST", "decide"),
    ("/data", "data", editing.edit, "GET POST", "correct"),
    ("/desk", "desk", paper_entry.edit, "GET POST", "correct"),
    ("/desk/photos", "attach", attaching.attach, "POST", "correct"),
    ("/desk/submit", "submit", paper_entry.submit, "POST", "correct"),
    ("/remove", "remove", editing.remove, "POST", "correct"),
    ("/history", "history", history.show, "GET", "read"),
    ("/restore", "restore", history.restore, "POST", "correct"),
    ("/advice", "advice", advice.show, "GET", "read"),
    ("/alternatives", "alternatives", alternatives.show, "GET", "correct"),
    ("/alternatives", "new_alternative", alternatives.create, "POST", "correct"),
    ("/alternatives.<any(pdf, docx):format>", "comparison", alternatives.report, "GET", "correct"),
    ("/alternatives/<alternative_id>", "change_alternative", alternatives.change, "POST", "correct"),
    ("/alternatives/<alternative_id>/drawing", "drawing", alternatives.drawing, "GET POST", "correct"),
    ("/determination", "determination", determining.show, "GET", "read"),
    ("/determination", "determine", determining.record, "POST", "decide"),
    ("/determination/<determination_id>/withdraw", "withdraw_determination", determining.withdraw, "POST", "decide"),
    ("/determination/<determination_id>/document", "determination_document", determining.document, "GET", "download"),
    ("/elements", "elements", element_table.upload, "GET POST", "correct"),
    ("/elements.<any(xlsx, csv):extension>", "element_template", element_table.template, "GET", "download"),
    ("/studies", "studies", studies.show, "GET", "correct"),
    ("/report.pdf", "report", reports.report, "GET", "download"),
    ("/report.docx", "word_report", reports.word_report, "GET", "download"),
    ("/not-urgent", "not_urgent", decisions.not_urgent, "POST", "decide"),
    ("/photos/<sha256>", "photo", photos.show, "GET", "read"),
    ("/photos/<sha256>/erase", "erase_photo", photos.erase, "POST", "decide"),
    ("/waiting", "waiting", decisions.decide_on_waiting, "POST", "decide"),
):
    blueprint.add_url_rule(f"/<survey_id>{rule}", endpoint, requires(permission)(view), methods=methods.split())
