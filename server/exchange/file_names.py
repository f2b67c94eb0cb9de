"""Names for the files that Grieta hands out, made from users' text."""

import re

from server.store.text import fold

_LONGEST = 80
# Windows keeps these for devices, whatever the extension.
_RESERVED = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


def plain_name(*parts: str, longest: int = _LONGEST) -> str:
    """Plain letters and digits, which every file system, archive and header takes."""
    name = "-".join(re.findall(r"[a-z0-9]+", fold(" ".join(parts))))[:longest].strip("-")
    return f"x-{name}".strip("-") if not name or _RESERVED.fullmatch(name) else name


class UniqueNames:
    """The paths within one archive."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._by_owner: dict[str, str] = {}

    def new(self, stem: str, extension: str = "") -> str:
        path, number = stem + extension, 1
        while path in self._taken:
            number += 1
            path = f"{stem}-{number}{extension}"
        self._taken.add(path)
        return path

    def folder(self, owner_id: str, stem: str) -> str:
        """Two facilities of one name get a folder each."""
        if owner_id not in self._by_owner:
            self._by_owner[owner_id] = self.new(stem)
        return self._by_owner[owner_id]
