"""The manual's tables, as expected values that do not come from the code."""

from pathlib import Path

DOCS = Path(__file__).parents[3] / "docs"


def table(page, header):
    """The cells of each row, by its first, in the table whose header starts with this text."""
    blocks = (DOCS / page).read_text(encoding="utf-8").split("\n\n")
    [block] = [each for each in blocks if each.startswith(f"| {header}")]
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in block.splitlines()[2:]]
    return {name: cells for name, *cells in rows}


def numbers(cell):
    return [float(each.replace(",", "")) for each in cell.split(", ")]
