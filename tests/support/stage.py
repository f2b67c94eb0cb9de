"""A server and its tablets, which share one survey. Every fault schedule starts from this same state."""

import json
import random
import sqlite3
from collections import Counter
from contextlib import closing

from server.app import create_app
from server.store.accounts import user_for_import
from server.store.actors import COMMAND_LINE
from server.store.devices import sign_in_device
from server.workflow import teams
from server.workflow.upgrading import open_folder
from tests.released.old_tablet import OldTab
from tests.support.cases import load_case
from tests.support.images import bulky_jpeg, jpeg
from tests.support.schedules import MAX_STEPS, Schedule
from tests.support.simulation import Tab, World, signed_in_disk


def _stranger(environ, start_response):
    """Another programme's server. A tablet may ask who it is, and nothing more."""
    assert (environ["PATH_INFO"], environ["HTTP_AUTHORIZATION"]) == ("/api/v1/server", "Bearer None")
    start_response("200 OK", [("Content-Type", "application/json")])
    yield json.dumps({"server": "another", "demo": False, "epoch": "another"}).encode()


class Stage:
    TEAM = ("surveyor", "surveyor2", "surveyor3")
    stranger = staticmethod(_stranger)

    def __init__(self, folder):
        self.store = open_folder(folder)
        self.app = create_app(self.store)
        # Two in three are large enough to go in pieces.
        self.pictures = [bulky_jpeg(40_000, seed) if seed % 3 else jpeg(8, 8, seed=seed) for seed in range(MAX_STEPS)]
        survey = load_case("three-storey-masonry")
        survey["storeys"] = [{**storey, "elements": storey["elements"][:2]} for storey in survey["storeys"][:2]]
        self.survey_id = survey["id"]
        first, second, third, old, *colleagues = map(self._signed_in, [self.TEAM[0]] * 3 + list(self.TEAM))
        # The first release stored no server id.
        account = json.loads(old.entries["account"])
        old.entries = {"account": json.dumps({"token": account["token"], "user": account["user"]})}
        self.disks = {
            "one surveyor": [first, second, third],
            "a team": [first, *colleagues],
            "an old tablet": [first, old, third],
        }
        world = World(self.app, random.Random(-1))
        tabs = [Tab(world, disk) for disk in (first, second, third, *colleagues)] + [OldTab(world, old)]
        world.finish(tabs[0], tabs[0].workspace.create(survey))
        tabs[0].workspace.sync_now()
        world.settle()
        with self.store.write() as session:
            for name in self.TEAM:
                teams.add_member(session, self.survey_id, user_for_import(session, name), COMMAND_LINE)
        for tab in tabs:
            tab.workspace.sync_now()
            world.settle()
        self.beginning = self.back_up()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.beginning.close()
        self.store.close()

    def new_token(self, username):
        with self.store.write() as session:
            user = user_for_import(session, username)
            user.password_hash = "unused"
            return sign_in_device(session, user)

    def _signed_in(self, username):
        return signed_in_disk(self.app, self.new_token(username), username)

    def back_up(self):
        backup = sqlite3.connect(":memory:")
        with closing(sqlite3.connect(self.store.database_path)) as live:
            live.backup(backup)
        return backup

    def go_back_to(self, backup):
        with closing(sqlite3.connect(self.store.database_path)) as live:
            backup.backup(live)

    def remove_files(self, *subfolders):
        for name in subfolders:
            for path in (self.store.folder / name).rglob("*"):
                if path.is_file():
                    path.unlink()

    def play(self, seeds):
        """Raises AssertionError, naming the seed, at the first schedule that fails. Returns a count of events."""
        events = Counter()
        for seed in seeds:
            self.go_back_to(self.beginning)
            self.remove_files("photos", "uploads")
            schedule = Schedule(self, seed)
            try:
                schedule.play()
            except Exception as error:
                story = ", ".join([schedule.kind, *schedule.events])
                raise AssertionError(f"schedule {seed} failed after: {story}") from error
            events.update(schedule.events)
        return events
