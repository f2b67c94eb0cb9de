"""The conclusion, and the three indices that every survey gets."""

from server.presentation.conclusion import conclusion_section
from server.presentation.methods.hirosawa import hirosawa_section, index_chart
from server.presentation.methods.meli import MELI_CATEGORIES, meli_section
from server.presentation.methods.shiga import shiga_section

__all__ = ["MELI_CATEGORIES", "conclusion_section", "hirosawa_section", "index_chart", "meli_section", "shiga_section"]
