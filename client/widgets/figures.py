"""Small drawings that explain the forms' terms. They hold no words, so they serve every language."""

from __future__ import annotations

from client.platform.dom import el

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.platform.dom import Node

# Each is the building's outline, then the part or measure in question, on a sheet of 120 by 72.
_FIGURES = {
    "axes": (
        "M34 8H112V48H34Z",
        "M22 58H100l-7-4m7 4l-7 4M22 58V10l-4 7m4-7l4 7M106 54l8 12m0-12l-8 12M4 8l4 6l4-6m-4 6v7",
    ),
    "projection": ("M10 30H66V8H94V30H110V64H10Z", "M66 30V8H94V30ZM66 20L78 8M70 30L92 8M84 30L94 20"),
    "joint": ("M8 66V10H52V66ZM68 66V24H112V66Z", "M52 36H68M52 30V42M68 30V42"),
    "wing": ("M8 6H42V34H100V56H8Z", "M42 66H100M42 62v8M100 62v8M110 34V56M106 34h8M106 56h8"),
    "waist": ("M8 8H42V26H78V8H112V64H78V46H42V64H8Z", "M60 26V46M55 26h10M55 46h10"),
    "atrium": ("M8 8H112V64H8ZM76 24V48H102V24Z", "M60 36H89M60 31v10M89 31v10"),
    "short_column": ("M8 4H112V14H8ZM52 14H68V68H52ZM8 36H52V68H8ZM68 36H112V68H68Z", "M78 14V36M73 14h10M73 36h10"),
    "plaster": (
        "M36 4H44V68H36ZM76 4H84V68H76ZM44 4H76V20H44ZM44 20H76V52H44ZM44 52H76V68H44Z",
        "M44 36H76M50 31l-6 5l6 5M70 31l6 5l-6 5",
    ),
    "diagonal": ("M20 6H100V66H20Z", "M30 60L48 44L56 40L72 26L90 12"),
    "vertical": ("M20 6H100V66H20Z", "M60 10L57 26L62 42L59 62"),
    "horizontal": ("M20 6H100V66H20Z", "M25 37L46 34L70 39L95 35"),
    "stepped": ("M20 6H100V66H20Z", "M28 58H44V46H60V34H76V22H92V12"),
    "other": ("M20 6H100V66H20Z", "M36 18L58 36L44 58M58 36L86 30M72 33L80 54"),
}


def figure(name: str) -> Node | None:
    if name not in _FIGURES:
        return None
    outline, measure = _FIGURES[name]
    node = el("span", "figure", aria_hidden="true")
    node.innerHTML = f'<svg viewBox="0 0 120 72"><path d="{outline}"/><path class="measure" d="{measure}"/></svg>'
    return node
