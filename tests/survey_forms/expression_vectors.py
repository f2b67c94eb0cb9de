"""Runs in CPython and in Brython."""

from survey_forms.schema.questions.conversions import to_text
from survey_forms.schema.questions.expressions import evaluate


class Fixed:
    today = "2026-03-14"

    def __init__(self, values):
        self.given = values

    def value(self, name):
        return self.given[name]

    def values(self, name):
        return [self.given[name]]


def mismatches(parsed, values):
    found = [[expression, wanted, to_text(evaluate(expression, Fixed(values)))] for expression, wanted in parsed]
    return [each for each in found if each[1] != each[2]]
