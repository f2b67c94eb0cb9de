"""Turning an XLSForm into a form's definition, and naming all in it that cannot be used."""

import json
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from server.exchange.errors import FileError, FileProblem, excerpt
from server.exchange.xlsform.expressions import parse_expression
from server.exchange.xlsform.patterns import Unsupported
from server.exchange.xlsform.workbook import ROW, read_workbook
from server.languages import catalogue
from server.store.text import fold
from survey_forms.i18n import LANGUAGES, N_, _
from survey_forms.limits import MAX_FORM_BYTES
from survey_forms.schema.questions.expressions import references
from survey_forms.schema.questions.soundness import RULES, TEXTS, Unsound, check_definition
from survey_forms.types.forms import ChoiceRow, Expression, FormDefinition, Words

Node = dict[str, Any]

_TYPES = {
    **{name: name for name in ("text", "integer", "decimal", "date", "time", "note", "geopoint", "calculate")},
    **{"group": "group", "repeat": "repeat", "string": "text", "int": "integer", "photo": "image", "gps": "geopoint"},
    **{"select one": "select_one", "select all that apply": "select_multiple", "today": "calculate"},
    **{"dateTime": "datetime", "datetime": "datetime", "start-geopoint": "geopoint", "acknowledge": "select_one"},
    **{"range": "decimal", "username": "calculate"},
}
# The history already says who sent what, from where and when.
_METADATA = ("start", "end", "deviceid", "email", "phonenumber", "simserial", "subscriberid")
# pyxform's name for each column that is used.
_COLUMNS = {
    **{name: (name,) for name in ("label", "hint", "default", "choice_filter")},
    **{name: ("bind", name) for name in ("relevant", "required", "constraint")},
    "calculation": ("bind", "calculate"),
    "required_message": ("bind", "jr:requiredMsg"),
    "constraint_message": ("bind", "jr:constraintMsg"),
    "read_only": ("bind", "readonly"),
    "repeat_count": ("control", "jr:count"),
    "appearance": ("control", "appearance"),
}
_STRUCTURE = ("type", "name", "children", "itemset", "list_name", "choices", ROW)
_YES_NO = {"yes": "true", "true": "true", "true()": "true", "no": "false", "false": "false", "false()": "false"}
# They mean nothing in ODK either, so they are no reason to leave out all that is within.
_OF_AN_ANSWER = ("default", "calculation", "constraint", "required")
_UNUSED_IN = {"group": _OF_AN_ANSWER, "repeat": _OF_AN_ANSWER, "image": ("default",)}
# Anything else under `bind` is a rule that ODK would apply.
_HARMLESS = "bind::orx:max-pixels"
_OF_THE_SURVEY = {"today": ["surveyed_on"], "username": ["filled_by"]}
# What pyxform would say in English alone.
_OTHER, _SPECIFY, _POSITION, _AGREED = N_("Other"), N_("Specify other."), N_("Position"), N_("OK")
_LANGUAGES = {"es": r"\(es\b|^es$|^espanol|^spanish|^castellano", "en": r"\(en\b|^en$|^english|^ingles"}


@dataclass(frozen=True)
class Reading:
    """The definition lacks each question in `left_out`. `remarks` name what is ignored in those that stay."""

    definition: FormDefinition
    left_out: list[FileProblem]
    remarks: list[FileProblem]


def read_xlsform(data: bytes, filename: str) -> Reading:
    tree, remarks = read_workbook(data)
    reader = _Reader(tree, remarks)
    reader.walk(tree["children"], {})
    reader.drop_dependents()
    reader.word_the_rest()
    questions = list(reader.questions.values())
    if all(question["type"] == "group" for question in questions):
        raise FileError(_("The form has no question that can be used."), reader.left_out)
    name = str(tree.get("id_string") or PurePath(filename).stem or "form")[:100]
    definition: Any = {
        "name": name,
        "title": str(tree.get("title") or name)[:200],
        "version": str(tree.get("version") or "")[:50],
        "languages": list(reader.languages),
        "questions": questions,
        "choices": {each["choices"]: reader.lists[each["choices"]] for each in questions if "choices" in each},
    }
    try:
        check_definition(definition)
    except Unsound as fault:
        if not fault.question:
            raise FileError(fault.message) from fault
        where = reader.problem(fault.question, fault.rule, fault.message)
        raise FileError(_("The form cannot be used."), [where]) from fault
    if len(json.dumps(definition, ensure_ascii=False, separators=(",", ":")).encode()) > MAX_FORM_BYTES:
        raise FileError(_("A form's texts and choices may take at most {limit} kB.", limit=MAX_FORM_BYTES // 1000))
    return Reading(definition, sorted(reader.left_out, key=lambda problem: problem.row or 0), remarks)


def _language(name: str) -> str:
    return next((code for code, pattern in _LANGUAGES.items() if re.search(pattern, fold(name))), name)


def _cells(node: Node) -> dict[str, Any]:
    """By column, under the XLSForm's own names."""
    names = {path: name for name, path in _COLUMNS.items()}
    cells: dict[str, Any] = {}
    for key, value in node.items():
        if key in ("bind", "control", "media", "instance") and isinstance(value, dict):
            cells |= {names.get((key, inner), f"{key}::{inner}"): part for inner, part in value.items()}
        elif key not in _STRUCTURE and value:
            cells[key] = value
    return cells


class _Reader:
    def __init__(self, tree: Node, remarks: list[FileProblem]) -> None:
        self.questions: dict[str, Node] = {}
        self.lists: dict[str, list[ChoiceRow]] = {}
        self.left_out: list[FileProblem] = []
        self._remarks = remarks
        self._rows: dict[str, int | None] = {}
        self._unworded: list[tuple[Words, str]] = []
        self._uses: Counter[str] = Counter()
        self._tree = tree
        self._default_language = _language(str(tree.get("default_language") or "default"))
        self.languages = {self._default_language: None}

    def problem(self, name: str, column: str, message: str) -> FileProblem:
        return FileProblem(f"{excerpt(name)}: {message}", self._rows[name], column, "survey")

    def walk(self, nodes: list[Node], place: dict[str, str]) -> None:
        for at, node in enumerate(nodes):
            # A user's name is kept only for a form that needs it.
            if node["type"] in _METADATA or (
                node["type"] == "username" and f"${{{node['name']}}}" not in str(self._tree)
            ):
                continue
            if node["name"] == "meta" and ROW not in node:
                unused = [each for each in node["children"] if each["type"] == "audit"]
                self._remarks += [
                    FileProblem(_("This is not used."), int(each[ROW]), "type", "survey") for each in unused
                ]
                continue
            # A name may recur in another group, so long as nothing refers to it.
            self._uses[node["name"]] += 1
            name = node["name"] + ("" if self._uses[node["name"]] == 1 else f"~{self._uses[node['name']]}")
            # pyxform adds rows of its own: a repeat's count before it, and the text of an "other" after its question.
            origins = [node, *(nodes[at + 1 : at + 2] if name.endswith("_count") else nodes[max(at - 1, 0) : at])]
            self._rows[name] = next((int(each[ROW]) for each in origins if ROW in each), None)
            self.questions[name] = question = {"name": name, **place}
            faults = self._fill(question, node)
            if faults:
                self.left_out += [self.problem(name, column, message) for column, message in faults.items()]
                del self.questions[name]
            if node["type"] in ("group", "repeat", "loop"):
                repeat = {"repeat": name} if node["type"] == "repeat" else {}
                self.walk(node["children"], {**place, "parent": name, **repeat})

    def _fill(self, question: Node, node: Node) -> dict[str, str]:
        """Returns, by column, why the question cannot be used."""
        kind = question["type"] = _TYPES.get(node["type"])
        if kind is None:
            return {"type": _("The type “{type}” is not supported.", type=excerpt(node["type"]))}
        if kind == "repeat" and "repeat" in question:
            return {"type": _("A repeat within a repeat is not supported.")}
        cells, faults = _cells(node), {}
        if node["type"] == "acknowledge":
            question["choices"] = "acknowledge "
            self.lists.setdefault("acknowledge ", [{"name": "OK", "label": self._to_word(_AGREED), "columns": {}}])
        elif kind.startswith("select"):
            name = question["choices"] = str(node.get("itemset") or node.get("list_name"))
            if name not in self._tree.get("choices", {}) or "search(" in str(cells.get("appearance")):
                return {"type": _("Choices from another file or from answers are not supported.")}
            if name not in self.lists:
                self.lists[name] = [self._choice(each) for each in self._tree["choices"][name]]
        if "multiline" in str(cells.pop("appearance", "")):
            question["multiline"] = True
        if node["type"] in _OF_THE_SURVEY:
            question["calculation"] = _OF_THE_SURVEY[node["type"]]
        if node["type"] == "range":
            _as_number(question, cells)
        if node["type"] == "start-geopoint":
            cells.pop("actions", None)
            question["label"] = self._to_word(_POSITION)
        if ROW not in node and cells.get("label") == _SPECIFY:
            question["label"] = self._to_word(cells.pop("label"))
        is_fixed = cells.pop("read_only", "no")
        for column, cell in cells.items():
            try:
                if column in _UNUSED_IN.get(kind, ()):
                    if str(cell).lower() not in ("no", "false", "false()"):
                        self._remarks.append(self.problem(question["name"], column, _("This is not used.")))
                elif column in TEXTS:
                    question[column] = self._words(cell)
                elif column in RULES:
                    question[column] = _rule(question, column, str(cell))
                elif column in ("trigger", "actions") or (column.startswith("bind::") and column != _HARMLESS):
                    raise Unsupported(_("This column is not supported."))
                else:
                    self._remarks.append(self.problem(question["name"], column, _("This is not used.")))
            except Unsupported as reason:
                faults[column] = str(reason)
        if _YES_NO.get(str(is_fixed).lower()) is None:
            faults["read_only"] = _("Only yes or no is supported here.")
        elif _YES_NO[str(is_fixed).lower()] == "true" and kind not in ("note", "group", "repeat"):
            question.setdefault("calculation", question.pop("default", ""))
        if kind == "calculate":
            question.setdefault("calculation", question.pop("default", ""))
        if kind == "image":
            faults |= dict.fromkeys({"calculation", "constraint"} & set(question), _("This column is not supported."))
        return faults

    def _to_word(self, text: str) -> Words:
        """Filled in once the form's languages are known."""
        words: Words = {}
        self._unworded.append((words, text))
        return words

    def word_the_rest(self) -> None:
        named = [language for language in LANGUAGES if language in self.languages]
        for words, text in self._unworded:
            words.update({language: catalogue(language).get(text, text) for language in named or LANGUAGES})

    def _words(self, cell: Any) -> Words:
        given = cell if isinstance(cell, dict) else {"default": cell}
        words = {
            self._default_language if name == "default" else _language(name): str(text) for name, text in given.items()
        }
        self.languages.update(dict.fromkeys(words))
        return words

    def _choice(self, row: Node) -> ChoiceRow:
        if "media" in row:
            self._remarks.append(FileProblem(_("This is not used."), int(row[ROW]), "media", "choices"))
        columns = {
            key: text for key, text in row.items() if isinstance(text, str) and key not in (ROW, "name", "label")
        }
        label = self._words(row.get("label") or {}) if ROW in row else self._to_word(_OTHER)
        return {"name": str(row["name"]), "label": label, "columns": columns}

    def drop_dependents(self) -> None:
        """A rule that has lost what it refers to would quietly mean something else."""
        count = None
        while count != len(self.questions):
            count = len(self.questions)
            for name, question in list(self.questions.items()):
                if fault := self._broken_link(question):
                    self.left_out.append(self.problem(name, *fault))
                    del self.questions[name]

    def _broken_link(self, question: Node) -> tuple[str, str] | None:
        if "parent" in question and question["parent"] not in self.questions:
            return "name", _("It is inside {name}, which is left out.", name=excerpt(question["parent"]))
        for column in (*RULES, *TEXTS):
            texts = " ".join(question.get(column, {}).values()) if column in TEXTS else ""
            names = re.findall(r"\$\{([^}]*)\}", texts) if column in TEXTS else references(question.get(column))
            # In a text, one that is left out shows as dots, and changes no rule.
            names = [name for name in names if name in self.questions or column not in TEXTS]
            for name in names:
                if name not in self.questions:
                    return column, _("It needs {name}, which is left out or has no value here.", name=excerpt(name))
            for name in names if column in TEXTS else _single_references(question.get(column)):
                other = self.questions[name]
                if other["type"] == "repeat" or other.get("repeat") not in (None, question.get("repeat")):
                    return column, _("{name} has many values here: use count, sum or concat.", name=excerpt(name))
        return None


def _as_number(question: Node, cells: dict[str, Any]) -> None:
    """A range is typed, and must lie between its ends and on one of its steps."""
    given = cells.pop("parameters", {})
    start, end, step = (float(given.get(name, usual)) for name, usual in (("start", 1), ("end", 10), ("step", 1)))
    question["type"] = "decimal" if start % 1 or step % 1 else "integer"
    steps = f"(. - {start:f}) div {abs(step) or 1:f}"
    rules = [f". >= {min(start, end):f}", f". <= {max(start, end):f}", f"round({steps}, 6) = round({steps})"]
    cells["constraint"] = " and ".join([*rules, *([f"({cells['constraint']})"] if "constraint" in cells else [])])
    for name in ("bind::type", "control::start", "control::end", "control::step"):
        cells.pop(name, None)
    cells.setdefault("hint", f"{start:g} – {end:g}")


def _rule(question: Node, column: str, text: str) -> Expression:
    from pyxform.utils import default_is_dynamic

    if column in ("required", "relevant", "constraint") and text.lower() in _YES_NO:
        return [_YES_NO[text.lower()]]
    if column == "default" and not default_is_dynamic(text, question["type"]):
        # A spreadsheet adds a time to a date, and seconds to a time.
        text = text.replace(" ", "T") if question["type"] == "datetime" else text
        return text[: {"date": 10, "time": 5, "datetime": 16}.get(question["type"])]
    return parse_expression(text, question["name"], column == "choice_filter")


def _single_references(expression: Expression) -> list[str]:
    """Those that stand for one value."""
    if not isinstance(expression, list) or expression[0] in ("ref", "column"):
        return references(expression)
    parts = expression[1 : 2 if expression[0] == "regex" else None]
    if expression[0] in ("count", "sum", "concat"):
        parts = [part for part in parts if not (isinstance(part, list) and part[0] == "ref")]
    return [name for part in parts for name in _single_references(part)]
