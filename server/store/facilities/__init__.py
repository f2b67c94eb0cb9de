"""Facilities and their blocks: their records, the surveys that link to them, and the register."""
