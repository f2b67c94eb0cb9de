"""The answers to a programme's own forms."""

from collections.abc import Iterator

from server.presentation.blocks import Block, Fact, Facts, Heading, Paragraph, Photos, Section
from server.presentation.photos import photo_block
from survey_forms.checks.answers import broken_rule
from survey_forms.checks.values import is_sha256
from survey_forms.engine.describing import NOTHING
from survey_forms.i18n import _
from survey_forms.schema.questions.answers import Answers, answers_in
from survey_forms.schema.questions.questionnaire import is_asked, key_of
from survey_forms.types.forms import Question
from survey_forms.types.survey import SurveyDocument


def form_sections(survey: SurveyDocument) -> Iterator[Section]:
    for section in survey.get("forms") or ():
        if answers := answers_in(survey, section):
            note = _("The programme's own questions. They enter no index and do not change the outcome.")
            if version := answers.form.definition["version"]:
                note += " " + _("Version {version}", version=version) + "."
            blocks = [Paragraph(note, "muted"), *_blocks(answers, ["forms", section["id"]], _("Other questions"))]
            yield Section(f"form-{section['id']}", answers.form.title, blocks, folded=True)


def _blocks(answers: Answers, address: list[str], title: str) -> list[Block]:
    """`title` heads the questions that follow a group or a repeat, which would otherwise seem part of it."""
    blocks: list[Block] = []
    group_titles: dict[str, str] = {}

    def resume(heading: str) -> None:
        if heading != next((block.text for block in reversed(blocks) if isinstance(block, Heading)), title):
            blocks.append(Heading(heading))

    for question in answers.form.rows(answers.repeat):
        label = answers.form.say(question.get("label"), answers.mention)
        own_title = group_titles.get(question.get("parent", ""), title)
        if question["type"] == "repeat":
            for number, row in enumerate(answers.rows(question["name"]), start=1):
                row_title = f"{label or question['name']} {number}"
                blocks += [Heading(row_title), *_blocks(row, [*address, key_of(question), row.record["id"]], row_title)]
        elif question["type"] == "group":
            group_titles[question["name"]] = label or own_title
            blocks += [Heading(label)] if label and answers.is_relevant(question) else []
        elif question["type"] == "image" and answers.photos(question):
            shown = [photo for photo in answers.photos(question) if is_sha256(photo.get("sha256"))]
            resume(own_title)
            caption = label if answers.is_relevant(question) else _("{value} (not used)", value=label)
            blocks.append(Photos([photo_block(photo, caption) for photo in shown]))
        elif fact := _fact(answers, question, label or question["name"], address):
            resume(own_title)
            last = blocks.pop() if blocks and isinstance(blocks[-1], Facts) else None
            blocks.append(Facts([*(last.facts if isinstance(last, Facts) else ()), fact]))
    return blocks


def _fact(answers: Answers, question: Question, label: str, address: list[str]) -> Fact | None:
    """An answer that no longer applies still shows, as any other value does."""
    text, applies = answers.in_words(question, answers.answer(question)), answers.is_relevant(question)
    if question["type"] == "note" or not (applies or (text and is_asked(question))):
        return None
    text = (text or NOTHING) if applies else _("{value} (not used)", value=text)
    if fault := broken_rule(answers, question):
        text = _("{value} (not valid: {reason})", value=text, reason=fault)
    return Fact(label, text, address=[*address, key_of(question)] if is_asked(question) else None)
