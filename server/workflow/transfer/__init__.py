"""Surveys and whole data folders going out and coming in."""
