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
    "pattern:diagonal": ("M20 6H100V66H20Z", "M30 60L48 44L56 40L72 26L90 12"),
    "pattern:vertical": ("M20 6H100V66H20Z", "M60 10L57 26L62 42L59 62"),
    "pattern:horizontal": ("M20 6H100V66H20Z", "M25 37L46 34L70 39L95 35"),
    "pattern:stepped": ("M20 6H100V66H20Z", "M28 58H44V46H60V34H76V22H92V12"),
    "pattern:other": ("M20 6H100V66H20Z", "M36 18L58 36L44 58M58 36L86 30M72 33L80 54"),
    "system:frames": ("", "M20 68V8H100V68M60 8V68M20 38H100"),
    "system:walls": ("M20 6H100V68H20ZM32 16V28H46V16ZM74 16V28H88V16ZM32 44V56H46V44ZM72 44V68H88V44Z", "M20 37H100"),
    "system:mixed": (
        "M60 8H100V68H60ZM60 23H100M60 38H100M60 53H100M80 8V23M72 23V38M84 38V53M74 53V68",
        "M20 68V8H60M20 38H60",
    ),
    "system:earthen": (
        "M18 30H102V68H18ZM18 43H102M18 56H102M40 30V43M78 30V43M58 43V56M36 56V68M82 56V68",
        "M8 32L60 6L112 32",
    ),
    "system:steel": ("M30 8H90V17H65V57H90V66H30V57H55V17H30Z", ""),
    "system:timber": (
        "M22 30H98V68H22ZM35 30V68M48 30V68M61 30V68M74 30V68M87 30V68",
        "M14 32L60 6L106 32M22 68L48 30",
    ),
    "system:other": ("", "M46 24C46 6 76 6 76 24C76 34 61 34 61 48M61 60v2"),
    "roof:slab": ("M24 30H96V68H24ZM12 18H108V30H12Z", "M12 24H108"),
    "roof:light": ("M24 36H96V68H24ZM24 36L96 22V36", "M10 36l10-8l8 4l10-8l8 4l10-8l8 4l10-8l8 4l10-8l8 4l10-6"),
    "roof:tile": ("M24 40H96V68H24ZM8 40L34 8H86L112 40Z", "M34 18" + "q6 8 13 0" * 4 + "M21 31" + "q6 8 13 0" * 6),
    "signs:open_ground_storey": (
        "M22 4H98V44H22ZM22 24H98M32 10v8h12v-8ZM76 10v8h12v-8ZM32 30v8h12v-8ZM76 30v8h12v-8Z",
        "M24 46V68M60 46V68M96 46V68",
    ),
    "signs:captive_columns": (
        "M8 4H112V14H8ZM52 14H68V68H52ZM8 34H52V68H8ZM68 34H112V68H68Z",
        "M53 16L67 32M67 16L53 32",
    ),
}


def figure(name: str) -> Node | None:
    if name not in _FIGURES:
        return None
    outline, measure = _FIGURES[name]
    node = el("span", "figure", aria_hidden="true")
    node.innerHTML = f'<svg viewBox="0 0 120 72"><path d="{outline}"/><path class="measure" d="{measure}"/></svg>'
    return node
