"""Everything that a supervisor does with one survey."""

from flask import Blueprint

from server.review.survey import (
    advice,
    attaching,
    comments,
    confirming,
    decisions,
    desk,
    editing,
    element_table,
    files,
    history,
    layout,
    page,
    studies,
    targets,
)

blueprint = Blueprint("survey", __name__, url_prefix="/surveys", template_folder="templates", static_folder="static")

for helper in (layout.svg, layout.is_chart, layout.arranged, layout.findings, targets.format_address):
    blueprint.add_app_template_filter(helper)

for rule, endpoint, view, methods in (
    ("", "show", page.show, "GET"),
    ("", "decide", decisions.decide, "POST"),
    ("/archive", "archive", decisions.archive, "POST"),
    ("/give", "give", decisions.give, "POST"),
    ("/team", "team", decisions.change_team, "POST"),
    ("/settle", "settle", decisions.settle, "POST"),
    ("/confirm", "confirm", confirming.confirm, "POST"),
    ("/comment", "comment", comments.add, "POST"),
    ("/resolve", "resolve", comments.resolve, "POST"),
    ("/data", "data", editing.edit, "GET POST"),
    ("/desk", "desk", desk.edit, "GET POST"),
    ("/desk/photos", "attach", attaching.attach, "POST"),
    ("/desk/submit", "submit", desk.submit, "POST"),
    ("/remove", "remove", editing.remove, "POST"),
    ("/history", "history", history.show, "GET"),
    ("/restore", "restore", history.restore, "POST"),
    ("/advice", "advice", advice.show, "GET"),
    ("/elements", "elements", element_table.upload, "GET POST"),
    ("/elements.<any(xlsx, csv):extension>", "element_template", element_table.template, "GET"),
    ("/studies", "studies", studies.show, "GET"),
    ("/report.pdf", "report", files.report, "GET"),
    ("/report.docx", "word_report", files.word_report, "GET"),
    ("/not-urgent", "not_urgent", decisions.not_urgent, "POST"),
    ("/photos/<sha256>", "photo", files.photo, "GET"),
):
    blueprint.add_url_rule(f"/<survey_id>{rule}", endpoint, view, methods=methods.split())
