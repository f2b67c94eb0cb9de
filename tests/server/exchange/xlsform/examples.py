"""Expressions with the value that ODK Collect gives them."""

from server.exchange.xlsform.expressions import parse_expression

VALUES = {"n": 5, "zero": 0, "empty": "", "one": "1", "many": "a bc", "day": "2026-03-10", "at": "06:00"}
EXAMPLES = {
    "1 + 2 * 3 - -4": "11",
    "(1 + 2) * 3 div 2": "4.5",
    "8 - 2 - 1": "5",
    "-7 mod 2": "-1",
    "1 div 0": "Infinity",
    "0 div 0": "NaN",
    "${empty} + 1": "NaN",
    "${empty} < 1 or ${empty} >= 1 or ${empty} = 0": "false",
    "${empty} != 0 and ${empty} = ''": "true",
    "${zero} = ''": "false",
    "${one} = 1 and ${n} = '5.0' and ${one} != '1.0'": "true",
    "0.1 + 0.2 = 0.3": "true",
    "true() or false() and false()": "true",
    "not(${empty}) and not(${empty} + 1) and not(${zero})": "true",
    "if(. > 4, 'high', 'low')": "high",
    "selected(${many}, 'bc') and not(selected(${many}, 'b'))": "true",
    "count-selected(${many}) + count-selected(${empty})": "2",
    "coalesce(${empty}, 7) + coalesce(${zero}, 7)": "7",
    "concat(${n}, '-', ${empty}, 1.5, \"'\")": "5-1.5'",
    "string-length(${many}) + string-length()": "5",
    "concat(round(2.5), ' ', round(-2.5), ' ', round(1.005, 2), ' ', round(${empty}))": "3 -2 1.01 NaN",
    "today() - ${day}": "4",
    "${day} < today() and ${day} > '2025-12-31'": "true",
    "${at} * 24": "6",
    r"regex(${many}, '\w\s[a-c]{1,2}') and not(regex(${many}, 'a'))": "true",
}
PARSED = [[parse_expression(text, "n"), wanted] for text, wanted in EXAMPLES.items()]
