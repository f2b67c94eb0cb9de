"""Every released module, function, class and argument still imports and works.

Each line of a list is `module`, `module:name` or `module:name(arguments)`. Among the arguments, `?` marks an
optional one and `:` one that goes by keyword alone.
"""

import inspect
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

from server.tablet.bundle import read_modules
from survey_forms._released.table import MOVED

LISTS = sorted(Path(__file__).parent.glob("names-*.txt"))


def released(path):
    for line in path.read_text(encoding="utf-8").splitlines():
        place, bracket, arguments = line.removesuffix(")").partition("(")
        yield place, arguments.split() if bracket else None


def resolve(place):
    module, _colon, name = place.partition(":")
    return reduce(getattr, name.split(".") if name else [], import_module(module))


def still_takes(function, arguments):
    """Called with all its arguments by position, all by name, and with only those that it required."""
    signature, plain = inspect.signature(function), [each for each in arguments if not each.startswith("*")]
    by_position = [each.strip("?") for each in plain if not each.startswith(":")]
    try:
        bound = signature.bind(*by_position, **{each.strip(":?"): 0 for each in plain if each.startswith(":")})
        signature.bind(
            *(each for each in plain if each[0] != ":" and each[-1] != "?"),
            **{each[1:]: 0 for each in plain if each[0] == ":" and each[-1] != "?"},
        )
    except TypeError:
        return False
    return all(bound.arguments.get(name) == name for name in by_position)


@pytest.mark.parametrize("path", LISTS, ids=lambda path: path.stem)
def test_every_released_name_resolves_and_takes_its_arguments(path):
    broken = []
    for place, arguments in released(path):
        try:
            found = resolve(place)
        except (ImportError, AttributeError) as error:
            broken.append(f"{place}: {error}")
        else:
            if arguments is not None and not still_takes(found, arguments):
                broken.append(f"{place}: {inspect.signature(found)}")
    assert broken == []


def test_a_changed_signature_would_be_noticed():
    changes = (lambda b, a=0: 0, lambda a, c=0: 0, lambda a, b: 0, lambda a, b=0, *, new: 0, lambda a: 0)
    assert not any(still_takes(function, ["a", "b?"]) for function in changes)
    assert still_takes(lambda a, b=0, new=0: 0, ["a", "b?"])


def test_only_released_names_are_forwarded_and_none_reaches_a_tablet():
    assert set(MOVED) <= {place for path in LISTS for place, _arguments in released(path)}
    assert not [name for name, module in read_modules().items() if "_released" in name + module.source]


def test_old_imports_work_first_thing_in_a_new_process():
    program = (
        "from server.exchange.tables import fold; from survey_forms import shapes, verdicts;"
        "import server.store.backup;"
        "import survey_forms.drawing.primitives as new; print(fold('Ñ-1'), shapes is new, verdicts.conclusion.__name__)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == ["n1", "True", "conclusion"]
