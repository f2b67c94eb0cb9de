"""One script that holds all the Python a tablet runs, and its translations."""

import json
import re
from pathlib import Path
from typing import NamedTuple

from server.languages import TABLET_DOMAINS, catalogue, with_decimal_points
from server.tablet.stripping import strip
from survey_forms.i18n import LANGUAGES

# The three packages lie side by side, in a checkout and in site-packages alike.
ROOT = Path(__file__).parents[2]
PACKAGES = ("client", "survey_forms")
# Types that the tablet's code names only for the type checker.
SERVER_ONLY = ("survey_forms.types",)

# Fetched only by a tablet that meets a programme's own form.
FOR_FORMS = ("client.questions", "survey_forms.schema.questions", "survey_forms.checks.answers")
# With what they import, all that runs before the list or a storey shows, and most of what other screens need.
_LAUNCH_ROOTS = (
    "client.main",
    "client.screens.storeys",
    "client.screens.survey_list",
    "client.storage.working_copy",
    "client.workspace.open_survey",
)
_TOP_LEVEL_IMPORT = re.compile(r"^from (\S+) import (.+)", re.MULTILINE)


class Module(NamedTuple):
    source: str
    is_package: bool = False


def read_modules() -> dict[str, Module]:
    modules = {}
    for package in PACKAGES:
        for path in (ROOT / package).rglob("*.py"):
            name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
            if path.stem == "__init__" and not name.startswith(SERVER_ONLY):
                # It would run at every launch.
                modules[name] = Module("", is_package=True)
            elif not name.startswith(SERVER_ONLY):
                modules[name] = Module(strip(path.read_text(encoding="utf-8"), str(path)))
    return dict(sorted(modules.items()))


def launch_modules(modules: dict[str, Module]) -> list[str]:
    """Those worth making bytecode of before they are called."""
    found, waiting = set(), list(_LAUNCH_ROOTS)
    while waiting:
        name = waiting.pop()
        if name in modules and name not in found:
            found.add(name)
            waiting.append(name.rpartition(".")[0])
            for origin, names in _TOP_LEVEL_IMPORT.findall(modules[name].source):
                waiting += [origin, *(f"{origin}.{each}" for each in names.split(", "))]
    return sorted(found)


def bundle_script(modules: dict[str, Module]) -> str:
    """Defines `window.GRIETA`, from which runtime.js and the service worker take the modules."""
    texts = {language: catalogue(language, TABLET_DOMAINS) for language in LANGUAGES}
    texts |= {language + ".": with_decimal_points(language, TABLET_DOMAINS) for language in LANGUAGES}
    content = {
        "modules": modules,
        # Left as text, so that a launch parses only the language in use.
        "catalogues": {language: _json(entries) for language, entries in texts.items() if entries},
    }
    return f"window.GRIETA = {_json(content)};\n"


def extension_script(modules: dict[str, Module]) -> str:
    return f"window.GRIETA.extend({_json(modules)});\n"


def _json(value: object) -> str:
    """In ASCII, so that a browser can hold the script in one byte a letter."""
    return json.dumps(value, separators=(",", ":"))
