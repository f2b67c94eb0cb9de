"""A tablet that has not updated: the data layer of format 1's release, with `released_` before its packages' names."""

import sys
from importlib import import_module
from pathlib import Path

from tests.support.simulation import Tab

sys.path.append(str(Path(__file__).parent / "format-1" / "tablet-code.zip"))


class OldTab(Tab):
    workspace_class = import_module("released_client.workspace").Workspace
    error_class = import_module("released_client.sync.errors").SyncError
    rescue = import_module("released_client.sync.rescue")

    @property
    def user_store(self):
        return self.workspace.shelf
