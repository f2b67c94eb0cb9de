"""The kinds of field that a survey is declared with. Widgets, validation, diffs and exports all read these."""

from __future__ import annotations

from survey_forms.i18n import N_, _
from survey_forms.numbers import format_number, parse_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from survey_forms.types.survey import Record

# No measure of a building lies outside these, and the methods' arithmetic cannot overflow within them.
SMALLEST = 1e-6
LARGEST = 1e9
STATES = {"open": N_("Still there"), "not_accessible": N_("Not seen"), "repaired": N_("Repaired")}


class Field:
    """One named value. `label` and `help` are untranslated: pass them through _().

    when:     a sibling's name and the values of it for which this field applies
    unless:   siblings' names, each with the values of it for which this field does not apply
    default:  what absence means; it is shown as a hint and never written
    pair:     the sibling without which this value means nothing
    rivals:   the siblings that this one stands in place of, or that stand in its place: a record has one or the others
    rare:     most surveys leave it empty, so forms fold it away
    internal: written by a tool, never typed
    figure:   the name of a small drawing that explains the term
    since:    the first format that has it
    hidden:   the program's own record, which is never shown, exported in a table or asked about in a conflict
    lapsing:  given its record, the siblings that say how exact its value is, and so go when another is typed
    merges:   what becomes of two people's changes to it, if not a conflict in which the first to arrive holds:
              "worse"   a conflict in which the higher number holds, or an option among the `worst`
              "both"    a conflict in which both texts can be kept
              "higher"  the higher, with no conflict
              "later"   of two dates in one month the later, with no conflict
              "set"     what each added and removed
              "levels"  an item's place in the list is its level, so two people's insertions conflict
              "census"  two people who each fill the empty list with one `sort` of item may have entered the same
    """

    holds_items = False
    # Of a programme's own form, whose rules are its own too.
    holds_answers = False
    # Where the sibling in `when` changes what the field asks for: its declaration for each value of that sibling.
    variants: dict[object, Field] | None = None
    # The first format that has each option that came later than its field.
    options_since: dict[object, int] | None = None

    def __init__(
        self,
        name: str,
        label: str,
        help: str = "",
        *,
        required: bool = False,
        when: tuple[str, Sequence[object]] | None = None,
        unless: dict[str, Sequence[object]] | None = None,
        default: object = None,
        pair: str = "",
        rivals: Sequence[str] = (),
        rare: bool = False,
        internal: bool = False,
        figure: str = "",
        since: int = 1,
        hidden: bool = False,
        lapsing: Callable[[Record], list[str]] | None = None,
        merges: str = "",
        worst: Sequence[str] = (),
    ) -> None:
        self.name = name
        self.label = label
        self.help = help
        self.required = required
        self.when = when
        self.unless = unless
        self.default = default
        self.pair = pair
        self.rivals = rivals
        self.rare = rare
        self.internal = internal or hidden
        self.figure = figure
        self.since = since
        self.hidden = hidden
        self._lapsing = lapsing
        self.merges = merges
        self.worst = worst

    def shows(self, record: Record) -> bool:
        if self.unless and [name for name in self.unless if record.get(name) in self.unless[name]]:
            return False
        return self.when is None or record.get(self.when[0]) in self.when[1]

    def is_replaced(self, record: Record) -> bool:
        return bool([name for name in self.rivals if record.get(name) is not None])

    def still_applies(self, before: Record, record: Record) -> bool:
        """Whether a value that was given in one record means the same in another."""
        return self.shows(record) and self.variant(record) is self.variant(before) and not self.is_replaced(record)

    def lapsing_in(self, record: Record) -> list[str]:
        return self._lapsing(record) if self._lapsing else []

    def depends_on(self, name: str) -> bool:
        return (self.when is not None and self.when[0] == name) or name in (self.unless or ()) or name in self.rivals

    def variant(self, record: Record) -> Field:
        """The declaration that holds in this record."""
        return self.variants.get(record.get(self.when[0]), self) if self.variants and self.when else self

    def field(self, name: str) -> Field | None:
        """The field of that name within this one."""
        return None


class Text(Field):
    """`form` is "uuid", "sha256", "time", "datetime" or "geopoint" where the text must be one."""

    def __init__(self, name: str, label: str, help: str = "", *, multiline: bool = False, form: str = "", **more: Any):
        Field.__init__(self, name, label, help, **more)
        self.multiline = multiline
        self.merges = "both" if multiline else self.merges
        self.form = form
        self.max_length = 20_000 if multiline else 500


def input_type(field: Field) -> str:
    """Of an HTML input. Never "number", which hands over nothing when it dislikes the decimal mark."""
    form = field.form if isinstance(field, Text) else "date" if isinstance(field, Date) else ""
    return {"date": "date", "time": "time", "datetime": "datetime-local"}.get(form, "text")


class Number(Field):
    """Outside `minimum` to `maximum` a value is impossible (by default: not above zero); outside `usual`, unusual."""

    def __init__(
        self,
        name: str,
        label: str,
        help: str = "",
        *,
        unit: str = "",
        minimum: float = SMALLEST,
        maximum: float = LARGEST,
        usual: tuple[float, float] | None = None,
        whole: bool = False,
        common: Sequence[float] = (),
        **more: Any,
    ) -> None:
        Field.__init__(self, name, label, help, **more)
        self.unit = unit
        self.minimum = minimum
        self.maximum = maximum
        self.usual = usual
        self.whole = whole
        self.common = common

    def allows(self, value: float) -> bool:
        return self.minimum <= value <= self.maximum and not (self.whole and value % 1)

    def readings(self, text: str) -> list[float]:
        """What typed text may mean here, units and sums included. An impossible reading gives way to a possible one."""
        values = parse_number(text)
        if text and not values:
            from survey_forms.typed_arithmetic import work_out

            values = work_out(text, self.unit)
        found = [int(value) if value % 1 == 0 and abs(value) <= LARGEST else value for value in values]
        return [value for value in found if self.allows(value)] or found[:1]


class NumberList(Number):
    """Numbers that only mean something together, so they change and merge as one value."""


class Choice(Field):
    """`options` maps each stored value to its untranslated label.

    `notes` help whoever is choosing: untranslated words, or an acceleration in g.
    """

    def __init__(
        self,
        name: str,
        label: str,
        help: str = "",
        *,
        options: dict[Any, str],
        notes: dict[Any, Any] | None = None,
        **more: Any,
    ) -> None:
        Field.__init__(self, name, label, help, **more)
        self.options = options
        self.notes = notes or {}

    def with_option(self, value: str, label: str, *, since: int) -> Choice:
        self.options = {**self.options, value: label}
        self.options_since = {**(self.options_since or {}), value: since}
        return self

    def explained(self, value: object) -> str:
        """An option's label with its note, in the current language."""
        label, note = _(self.options[value]), self.notes.get(value)
        if note is None:
            return label
        return f"{label} · " + (_(note) if isinstance(note, str) else f"{format_number(note, 2)}\u00a0g")

    def offers(self, value: object) -> bool:
        return isinstance(value, (str, int, float)) and not isinstance(value, bool) and value in self.options


class ChoiceSet(Choice):
    """Any number of the options. An empty list says "looked and found none", if it `offers_none`."""

    offers_none = True


class Flag(Field):
    """Yes or no."""


class Date(Field):
    """A day, as YYYY-MM-DD."""


class Definition(Field):
    """A programme's own form, as data."""


class Reference(Field):
    """The id of an item in the lists named `target`, or of any item if no target is given."""

    def __init__(self, name: str, label: str, help: str = "", *, target: str = "", **more: Any) -> None:
        Field.__init__(self, name, label, help, **more)
        self.target = target


class Group(Field):
    """An object with fields of its own. Given as a function, they are loaded when first needed.

    Each of its `wholes` names fields that say one thing together. Where they conflict, they are chosen together.
    """

    def __init__(
        self,
        name: str,
        label: str,
        help: str = "",
        *,
        fields: list[Field] | Callable[[], list[Field]],
        wholes: Sequence[Sequence[str]] = (),
        **more: Any,
    ) -> None:
        Field.__init__(self, name, label, help, **more)
        self.wholes = wholes
        self._declared = fields
        self._by_name: dict[str, Field] = {}
        self._subgroups: list[Group] | None = None

    @property
    def fields(self) -> list[Field]:
        if not isinstance(self._declared, list):
            self._declared = self._declared()
        return self._declared

    @property
    def subgroups(self) -> list[Group]:
        if self._subgroups is None:
            self._subgroups = [field for field in self.fields if isinstance(field, Group)]
        return self._subgroups

    @property
    def typed_fields(self) -> list[Field]:
        """Those that a person fills in with a single value."""
        return [field for field in self.fields if not (field.internal or isinstance(field, Group))]

    def field(self, name: str) -> Field | None:
        if not self._by_name:
            self._by_name = {field.name: field for field in self.fields}
        return self._by_name.get(name)


class Items(Group):
    """A list of objects, each with an `id`. `noun` names one of them; `limit` counts them over the whole survey.

    Nothing refers to a `local` list's items, so their ids need only differ within it, and its `limit` is its own.
    """

    holds_items = True

    def __init__(
        self,
        name: str,
        label: str,
        help: str = "",
        *,
        noun: str,
        limit: int,
        local: bool = False,
        sort: Callable[[Record], object] = lambda _item: None,
        **more: Any,
    ) -> None:
        Group.__init__(self, name, label, help, **more)
        self.sort = sort
        self.local = local
        self.noun = noun
        self.limit = limit

    def of(self, item: Record | None) -> Items:
        """The declaration that holds for one item."""
        return self

    def limit_message(self) -> str:
        if self.local:
            return _("{what}: at most {limit} fit here.", what=_(self.label), limit=self.limit)
        return _("{what}: a survey holds at most {limit}.", what=_(self.label), limit=self.limit)


def follows(*names: str) -> ChoiceSet:
    """Lists the siblings whose values nobody typed: they are what the drawing gives, and change with it."""
    return ChoiceSet("follows", "", options=dict.fromkeys(names, ""), hidden=True, merges="set", since=3)


def state() -> Choice:
    """Of something that is followed from visit to visit. Absent, it is `open`."""
    worst = ("open", "not_accessible")
    return Choice("state", N_("On this visit"), options=STATES, merges="worse", worst=worst, rare=True, since=3)


def own_number() -> Text:
    """Stored only where it is not the item's place in its list."""
    return Text("number", "", hidden=True, since=3)


def last_number(name: str) -> Number:
    """The highest number that a list has given, stored once its item is gone."""
    return Number(name, "", whole=True, hidden=True, merges="higher", since=3)
