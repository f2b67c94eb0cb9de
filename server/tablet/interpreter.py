"""Brython as tablets get it: without the work that it does at every start for features that the app never uses."""

import re

# What to take out of the pinned version, and what to leave in its place.
_CUTS = {
    "naming the time zone": (rb"var formatter=new Intl\.DateTimeFormat.+?\$B\.tz_name=[^\n]+", b""),
    "a class for each HTML tag": (rb"var tags=\['A','ABBR',.+?\]", b"var tags=['IFRAME']"),
    "watching the page for Python scripts": (rb"startup_observer\.observe\([^)]+\)", b""),
    "running them once it has loaded": (rb"addEventListener\('DOMContentLoaded',.+?\n\)", b""),
}


def shorten_start(brython: bytes) -> bytes:
    for what, (pattern, instead) in _CUTS.items():
        brython, found = re.subn(pattern, instead, brython, flags=re.DOTALL)
        if found != 1:
            raise ValueError(f"This is not the pinned version of Brython: {what} was found {found} times.")
    return brython
