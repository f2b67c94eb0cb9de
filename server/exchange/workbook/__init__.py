"""A workbook of many buildings: the template, and reading it or an edited export."""
