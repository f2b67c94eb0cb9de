"""The view of each registered method: `VIEW` in the module that has the method's key for a name."""

from importlib import import_module

from server.methods.registry import METHODS
from server.presentation.methods.view import View

VIEWS: dict[str, View] = {
    method.key: import_module(f"{__package__}.{method.key}").VIEW for method in METHODS if method.has_section
}
