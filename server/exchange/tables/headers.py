"""Finding a table's sheet and header row, and which column is which."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, dropwhile, islice

from server.exchange.errors import FileError, FileProblem, excerpt
from server.exchange.tables.choices import IGNORE, Choices
from server.exchange.tables.sheets import Cell, Line, Sheet
from survey_forms.i18n import _
from survey_forms.numbers import column_letters, parse_number
from survey_forms.units import unit_named

HEADER_WITHIN_ROWS = 30
_LONGEST_HEADING = 120
_BRACKETED_UNIT = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]\s*\*?", re.DOTALL)


def heading_key(text: str) -> str:
    """Text without its case, accents, spaces and punctuation, for matching a heading or a choice."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", text).casefold() if letter.isalnum())


@dataclass(frozen=True)
class Column:
    """A column to look for, by its name or any of its other headings, perhaps followed by one of `units`.

    `unit` is the one that its numbers are converted to. A column with no `label` is known, but not offered.
    One that `identifies` a row is empty in a total.
    """

    name: str
    headings: tuple[str, ...] = ()
    required: bool = False
    units: tuple[str, ...] = ()
    label: str = ""
    unit: str = ""
    identifies: bool = False


@dataclass(frozen=True)
class Heading:
    """Where a column was found, and the unit after its name, if any."""

    index: int
    text: str
    unit: str | None = None

    def __str__(self) -> str:
        return f"{column_letters(self.index)} ({excerpt(self.text)})"


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    line: Line
    matches: list[tuple[str, Heading]]
    below: Iterable[Line]
    above: Sequence[Line]

    @property
    def names(self) -> set[str]:
        return {name for name, _heading in self.matches}

    @property
    def titles(self) -> list[str]:
        return _titles(self.line[1])


class HeaderFinder:
    """`unless_chosen` names the columns that no heading is taken for by itself."""

    def __init__(self, columns: Sequence[Column], choices: Choices, unless_chosen: Collection[str] = ()) -> None:
        self.columns, self.choices = {column.name: column for column in columns}, choices
        self.chosen = {name: title for name, title in choices.columns.items() if name in self.columns}
        self.known = _known_headings([each for each in columns if each.name not in (*self.chosen, *unless_chosen)])
        self.required = {column.name for column in columns if column.required}

    def likeliest(self, sheets: list[Sheet]) -> list[Header]:
        """More than one if several sheets hold such a table. One that lacks a column if none does."""
        headers, failures = [], []
        for sheet in sheets:
            try:
                if header := self._in_sheet(sheet):
                    headers.append(header)
            except FileError as error:  # splitting at the wrong delimiter can leave a quote open
                failures.append(error)
        complete = [header for header in headers if self.required <= header.names]
        if not complete:
            if failures and (sheets[0].name or not any(header.names for header in headers)):
                raise failures[0]
            return sorted(headers, key=_likelihood, reverse=True)[:1]
        best = max(complete, key=lambda header: len(header.names))
        rivals = [header for header in complete if len(header.names) >= min(2, len(best.names))]
        return [best] if best.sheet.name is None else rivals

    def _in_sheet(self, sheet: Sheet) -> Header | None:
        """The row that names most columns, since a title may happen to name one. But never a second table's."""
        wanted = self.choices.get("header")
        if wanted and not re.fullmatch(r"[0-9]{1,6}", wanted):
            raise FileError(_("The header's row must be a number."))
        lines = dropwhile(lambda line: line[0] < int(wanted or 0), sheet.lines())
        start = list(islice(lines, 1 if wanted else HEADER_WITHIN_ROWS))
        headers = [
            Header(sheet, line, self.match(line[1]), chain(start[index + 1 :], lines), start[:index])
            for index, line in enumerate(start)
        ]
        best = max(headers, key=_likelihood, default=None)
        for earlier in headers[: max(headers.index(best) - 1, 0)] if best else ():
            if best and self.required <= earlier.names and 2 * len(earlier.names) > len(best.names) > 1:
                return earlier
        if best and len(best.names) == 1 and len(best.line[1]) > 1:
            # Under headings that are not known, a mere value such as “Closed” may be a known one.
            return next((each for each in headers[: len(best.above)] if _could_head(each.line[1], best.line[1])), best)
        return best

    def match(self, cells: list[Cell]) -> list[tuple[str, Heading]]:
        titles, matches = _titles(cells) if self.chosen else [], []
        for name, title in self.chosen.items():
            alike = [at for at, each in enumerate(titles) if heading_key(each) == heading_key(title) != ""]
            for at in [titles.index(title)] if title in titles else alike[:1]:
                matches.append((name, Heading(at, titles[at], _unit_in(str(cells[at] or "")))))
        taken = {heading.index for _name, heading in matches}
        for index, cell in enumerate(cells):
            if index in taken or not isinstance(cell, str) or len(cell) > _LONGEST_HEADING:
                continue
            bracketed = _BRACKETED_UNIT.fullmatch(cell)
            if heading_key(cell) in self.known:
                name, unit = self.known[heading_key(cell)]
                matches.append((name, Heading(index, cell, unit)))
            elif bracketed and heading_key(bracketed[1]) in self.known:
                matches.append((self.known[heading_key(bracketed[1])][0], Heading(index, cell, bracketed[2].strip())))
        return matches

    def headings(self, header: Header) -> dict[str, Heading]:
        """Of two for one column, the likelier."""
        order = {text: place for place, text in enumerate(self.known)}
        matches = sorted(header.matches, key=lambda match: order.get(heading_key(match[1].text), len(order)))
        return dict(sorted(dict(reversed(matches)).items(), key=lambda match: match[1].index))

    def lacks(self, header: Header) -> list[FileProblem]:
        absent = [title for name, title in self.chosen.items() if title and name not in header.names]
        absent += [name for name in self.columns if name in self.required - header.names and not self.chosen.get(name)]
        return [
            FileProblem(_("The header has no column “{name}”.", name=excerpt(name)), header.line[0]) for name in absent
        ]

    def doubts(self, header: Header) -> list[FileProblem]:
        """Passing over a second or a misspelt heading would put other numbers, or a default, in place of the user's."""
        (number, cells), titles, problems = header.line, header.titles, []
        for name in sorted(header.names):
            first, *others = alike = [heading for each, heading in header.matches if each == name]
            if others and self.columns[name].label:
                question = _("Which column holds “{name}”?", name=_(self.columns[name].label))
                self.choices.ask(f"column.{name}", question, [(titles[each.index], str(each)) for each in alike])
                message = _("This means the same as column {other}. Keep one of them.", other=first)
                problems += [FileProblem(message, number, str(each)) for each in others]
        absent = {
            text: name
            for text, (name, _unit) in self.known.items()
            if name not in header.names and self.columns[name].label
        }
        matched = {heading.index for _name, heading in header.matches}
        for index, cell in enumerate(cells):
            if index not in matched and isinstance(cell, str) and len(cell) <= _LONGEST_HEADING:
                for near in difflib.get_close_matches(heading_key(cell), absent, n=1, cutoff=0.8):
                    if not is_ignored(self.choices, titles[index], [self.columns[absent[near]]]):
                        message = _(
                            "Is this “{name}”? If so, correct it; if not, name it differently.", name=absent[near]
                        )
                        problems.append(FileProblem(message, number, str(Heading(index, cell))))
        return problems


def _could_head(cells: list[Cell], row: list[Cell]) -> bool:
    texts = [cell for cell in cells if cell is not None]
    are_words = all(isinstance(cell, str) and not parse_number(cell) for cell in texts)
    has_number = any(isinstance(cell, float) or parse_number(str(cell)) for cell in row)
    return are_words and len(set(texts)) >= max(len(row) - row.count(None), 2 if has_number else 3)


def is_ignored(choices: Choices, title: str, candidates: Iterable[Column]) -> bool:
    """Asks which of these a column is, unless somebody has said that it is none."""
    options = [*((column.name, _(column.label)) for column in candidates), (IGNORE, _("None of these: leave it out"))]
    return choices.ask(f"unread.{title}", _("What does the column “{name}” hold?", name=title), options) == IGNORE


def _known_headings(columns: Sequence[Column]) -> Mapping[str, tuple[str, str | None]]:
    """Each folded heading's column and unit. A column's likeliest heading comes first."""
    known: dict[str, tuple[str, str | None]] = {}
    for column in columns:
        # length_m followed by m is not Length in mm.
        stem = (
            re.sub(r"_(m|cm|mm|m2|s|tf|percent|tf_m|tf_m2|kgf_cm2)$", "", column.name) if column.unit else column.name
        )
        texts = (*column.headings, *([stem] if len(stem) > 1 else []))
        for unit in (None, *column.units):
            known |= {
                heading_key(text + (unit or "")): (column.name, unit)
                for text in texts
                if heading_key(unit or "-") or not unit
            }
        known.setdefault(heading_key(column.name), (column.name, None))
    return known


def _unit_in(title: str) -> str | None:
    bracketed = _BRACKETED_UNIT.fullmatch(title[:_LONGEST_HEADING])
    if bracketed:
        return bracketed[2].strip()
    words = re.split(r"[\s_,]+", title)
    # A lone N, s or t after a name is likelier a label than a unit.
    return words[-1] if len(words) > 1 and unit_named(words[-1]) and (len(words[-1]) > 1 or words[-1] == "m") else None


def _titles(cells: list[Cell]) -> list[str]:
    """One for each column, all different."""
    titles: list[str] = []
    for index, cell in enumerate(cells):
        title = " ".join(f"{cell:.15g}".split() if isinstance(cell, float) else str(cell or "").split())
        title = title[:_LONGEST_HEADING]
        titles.append(title if title and title not in titles else f"{title} {column_letters(index)}".strip())
    return titles


def _likelihood(header: Header) -> tuple[int, int]:
    texts = sum(isinstance(cell, str) for cell in header.line[1])
    return len(header.names), len(header.line[1]) > 1 if header.names else texts
