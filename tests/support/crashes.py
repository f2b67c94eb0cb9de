"""Tablets that upload while their server is killed, and the check that it kept all it acknowledged."""

import itertools
import random
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import requests
from sqlmodel import select

from server.store.surveys import get_revision, head_of, result_of
from server.store.tables import Photo, Survey
from server.workflow.upgrading import open_folder
from tests.support.accounts import TUS, piece_headers
from tests.support.editing import fresh_survey, with_photos
from tests.support.images import bulky_jpeg, sha256
from tests.support.waiting import wait_until

PHOTO_BYTES, PIECE_BYTES = 200_000, 25_000


class Uploader:
    """Sends surveys and photos without end, each one again and again until it is acknowledged.

    Every other photo goes in pieces.
    """

    def __init__(self, server, number):
        self.api = server.api("surveyor")
        self.revisions = []
        self.photos = []
        self.resumed = 0
        # How far the server has acknowledged the upload in hand.
        self._offset = 0
        self._work = self._requests(itertools.count(number * 10**6))
        self._waiting = next(self._work)

    def send_one(self):
        """Returns the answer. What it does not acknowledge stays first in line."""
        path, body, acknowledge = self._waiting
        answer = self._send_pieces(body["pieces"]) if "pieces" in body else None
        if answer is None:
            answer = self.api.put(f"/api/v1{path}", **({} if "pieces" in body else body))
        if answer.ok:
            self._offset = 0
            acknowledge()
            self._waiting = next(self._work)
        return answer

    def _send_pieces(self, photo):
        """Returns the answer that refused a piece, if any."""
        path = f"/api/v1/uploads/{sha256(photo)}"
        offset = int(self.api.head(path, headers=TUS).headers["Upload-Offset"])
        assert offset >= self._offset, "pieces that were acknowledged are gone"
        self.resumed += 0 < offset < len(photo)
        while offset < len(photo):
            answer = self.api.patch(path, photo[offset : offset + PIECE_BYTES], headers=piece_headers(offset))
            if not answer.ok:
                return answer
            offset = self._offset = int(answer.headers["Upload-Offset"])
        return None

    def send_until_cut_off(self):
        while True:
            try:
                answer = self.send_one()
            except requests.RequestException:
                return
            assert answer.ok, answer.text

    def _requests(self, seeds):
        while True:
            photos = [bulky_jpeg(PHOTO_BYTES, next(seeds)) for _ in range(2)]
            survey = with_photos(fresh_survey(), *photos)
            for parent, status in ((None, "draft"), ("draft", "submitted")):
                sent = {**survey, "notes": status}
                body = {"json": {"parent": parent, "status": status, "survey": sent}}
                yield f"/surveys/{survey['id']}/revisions/{status}", body, partial(self.revisions.append, sent)
            whole, in_pieces = map(sha256, photos)
            yield f"/photos/{whole}", {"data": photos[0]}, partial(self.photos.append, whole)
            path = f"/photos/{in_pieces}?upload={in_pieces}"
            yield path, {"pieces": photos[1]}, partial(self.photos.append, in_pieces)


def kill_during_uploads(server, kills, seed, tablets=3):
    """Returns the uploaders. The server is running again at the end."""
    chance = random.Random(seed)
    uploaders = [Uploader(server, number) for number in range(tablets)]

    def photos_stored():
        return sum(len(uploader.photos) for uploader in uploaders)

    for _ in range(kills):
        before = photos_stored()
        with ThreadPoolExecutor(tablets) as pool:
            sending = [pool.submit(uploader.send_until_cut_off) for uploader in uploaders]
            try:
                wait_until(lambda before=before: photos_stored() > before, "uploads to be under way")
                time.sleep(chance.uniform(0, 0.2))
            finally:
                server.kill()
            for each in sending:
                each.result()
        server.start()
    return uploaders


def assert_nothing_lost_or_half_written(data, uploaders):
    with open_folder(data) as store, store.read() as session:
        assert session.connection().exec_driver_sql("PRAGMA integrity_check").scalar() == "ok"
        files = {path.name: sha256(path.read_bytes()) for path in store.photos.root.glob("*/*")}
        assert list(files) == list(files.values())
        rows = set(session.exec(select(Photo.sha256)))
        assert {name for uploader in uploaders for name in uploader.photos} <= rows <= set(files)
        for sent in (revision for uploader in uploaders for revision in uploader.revisions):
            assert get_revision(session, sent["id"], sent["notes"]).document == sent
        for survey in session.exec(select(Survey)):
            assert head_of(session, survey).status == survey.status
            assert (result_of(session, survey) is not None) == (survey.status == "submitted")
            assert survey.open_conflicts == 0
