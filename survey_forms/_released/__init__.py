"""Keeps the released names of `server` and `survey_forms` working after they move. No tablet receives this."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

from survey_forms._released.table import MOVED

_WITH_MOVED_NAMES = {old.partition(":")[0] for old in MOVED if ":" in old}


def install() -> None:
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)


class _Finder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name in MOVED:
            return ModuleSpec(name, _Alias(name, ""))
        spec = PathFinder.find_spec(name, path) if name in _WITH_MOVED_NAMES else None
        if spec and spec.origin:
            spec.loader = _InPlace(name, spec.origin)
        return spec


class _Alias(SourceFileLoader):
    """The old name gives the very same module, so that patching either is patching both."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[self.name] = import_module(MOVED[self.name])
        _forward_names(self.name)


class _InPlace(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _forward_names(self.name)


def _forward_names(old_module: str) -> None:
    def find(name: str) -> object:
        if f"{old_module}:{name}" not in MOVED:
            raise AttributeError(f"module {old_module!r} has no attribute {name!r}")
        module, _colon, new_name = MOVED[f"{old_module}:{name}"].partition(":")
        return getattr(import_module(module), new_name or name)

    if old_module in _WITH_MOVED_NAMES:
        vars(sys.modules[old_module])["__getattr__"] = find
