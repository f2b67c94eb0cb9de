"""Performance from a pushover curve, after Zamora Díaz-Comas (2023)."""
