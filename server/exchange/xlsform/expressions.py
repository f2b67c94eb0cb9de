"""Parsing the XPath of an XLSForm's cell into data."""

import re

from server.exchange.errors import excerpt
from server.exchange.xlsform.patterns import Unsupported, compile_pattern
from survey_forms.i18n import _
from survey_forms.limits import MAX_ANSWER_LENGTH
from survey_forms.schema.questions.expressions import FUNCTIONS
from survey_forms.types.forms import Expression

# With the envelopes around it, a survey then stays within the 32 levels that any JSON here may have.
MAX_NESTING = 16
MAX_CHAIN = 200

_TOKEN = re.compile(r"""\$\{[^}]*\}|'[^']*'|"[^"]*"|[0-9]+\.?[0-9]*|\.[0-9]+|\.\.|[<>!]=|[^\W\d][\w:.-]*|\S""")
# From the loosest to the tightest.
_LEVELS = (("or",), ("and",), ("=", "!="), ("<", "<=", ">", ">="), ("+", "-"), ("*", "div", "mod"))


def parse_expression(text: str, own_name: str, of_choices: bool = False) -> Expression:
    """`own_name` is what "." stands for. In a filter `of_choices`, a bare name is a column of theirs."""
    if len(text) > MAX_ANSWER_LENGTH:
        raise Unsupported(_("Holds at most {most} characters.", most=MAX_ANSWER_LENGTH))
    parser = _Parser(text, own_name, of_choices)
    expression = parser.operation()
    parser.expect("")
    if _depth(expression) > MAX_NESTING:
        raise _too_deep()
    return expression


class _Parser:
    def __init__(self, text: str, own_name: str, of_choices: bool) -> None:
        self._tokens: list[str] = ["", "", *reversed(_TOKEN.findall(text))]
        self._own_name, self._of_choices = own_name, of_choices
        self._nesting = 0

    def expect(self, wanted: str) -> None:
        if (token := self._tokens.pop()) != wanted:
            raise _unexpected(token)

    def operation(self, level: int = 0) -> Expression:
        if level == len(_LEVELS):
            return self._operand()
        operators, operands = [], [self.operation(level + 1)]
        while self._tokens[-1] in _LEVELS[level]:
            operators.append(self._tokens.pop())
            operands.append(self.operation(level + 1))
            if len(operators) > MAX_CHAIN:
                raise Unsupported(_("It chains more than {most} operations.", most=MAX_CHAIN))
        joined = _joined(operators, operands)
        if operators and _depth(joined) > MAX_NESTING:
            raise _too_deep()
        return joined

    def _operand(self) -> Expression:
        self._nesting += 1
        if self._nesting > MAX_NESTING:
            raise _too_deep()
        operand = self._read_operand(self._tokens.pop())
        self._nesting -= 1
        return operand

    def _read_operand(self, token: str) -> Expression:
        if token == "-":
            return ["-", 0, self._operand()]
        if token == "(":
            inner = self.operation()
            self.expect(")")
            return inner
        if (token == "." and not self._of_choices) or (token.startswith("${") and "#" not in token):
            return ["ref", self._own_name if token == "." else token[2:-1].strip()]
        if token == ".." and not self._of_choices:
            return self._sibling()
        if len(token) > 1 and token[0] in "'\"":
            return token[1:-1]
        if re.fullmatch(r"[0-9]{1,15}\.?[0-9]*|\.[0-9]+", token):
            return int(float(token)) if float(token).is_integer() else float(token)
        if token[:1].isalpha() and self._tokens[-1] == "(":
            return self._call(token)
        if self._of_choices and re.match(r"[^\W\d]", token):
            return ["column", token]
        raise _unexpected(token)

    def _sibling(self) -> Expression:
        """After "..". A name is only ever used once, so the way to it does not matter."""
        token = ".."
        while self._tokens[-1] == "/":
            self._tokens.pop()
            token = self._tokens.pop()
        if not re.match(r"[^\W\d]", token):
            raise _unexpected(token)
        return ["ref", token]

    def _call(self, name: str) -> Expression:
        if name == "position":
            for token in ("(", "..", ")"):
                self.expect(token)
            return ["position"]
        if name == "current" and self._tokens[-3:] == ["/", ")", "("]:
            del self._tokens[-3:]
            if (token := self._tokens.pop()) not in (".", ".."):
                raise _unexpected(token)
            return self._sibling() if token == ".." else ["ref", self._own_name]
        if name not in FUNCTIONS:
            raise Unsupported(_("The function {name}() is not supported.", name=excerpt(name)))
        self.expect("(")
        arguments: list[Expression] = []
        while self._tokens[-1] != ")":
            if arguments:
                self.expect(",")
            arguments.append(self.operation())
        self.expect(")")
        if name == "string-length" and not arguments:
            arguments = [["ref", self._own_name]]
        fewest, most = FUNCTIONS[name]
        if not fewest <= len(arguments) <= most:
            raise Unsupported(_("{name}() has the wrong number of arguments.", name=name))
        if name == "regex":
            if not isinstance(arguments[1], str):
                raise Unsupported(_("The pattern of regex() must be written out, in quotes."))
            arguments[1] = compile_pattern(arguments[1])
        return [name, *arguments]


def _joined(operators: list[str], operands: list[Expression]) -> Expression:
    """From the left. A run of one operator that groups either way is halved instead, which keeps it shallow."""
    if not operators:
        return operands[0]
    at = len(operators) // 2 if set(operators) in ({"or"}, {"and"}, {"+"}) else len(operators) - 1
    return [
        operators[at],
        _joined(operators[:at], operands[: at + 1]),
        _joined(operators[at + 1 :], operands[at + 1 :]),
    ]


def _depth(expression: Expression) -> int:
    return 1 + max(map(_depth, expression), default=0) if isinstance(expression, list) else 0


def _too_deep() -> Unsupported:
    return Unsupported(_("It has more than {most} levels, one within another.", most=MAX_NESTING))


def _unexpected(token: str) -> Unsupported:
    if not token:
        return Unsupported(_("The expression ends too soon."))
    return Unsupported(_("“{text}” is not supported here.", text=excerpt(token)))
