import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from io import BytesIO

import pytest

from server.store.group_commit import GroupCommit
from server.store.photos.saving import save_photo
from tests.support.images import jpeg, sha256
from tests.support.waiting import wait_until


def test_those_that_wait_share_a_transaction_and_its_fate():
    batches, disk_is_free = [], threading.Event()

    @contextmanager
    def transaction():
        yield None
        disk_is_free.wait()
        if "bad" in batches[-1]:
            raise OSError

    commits = GroupCommit(transaction, lambda session, items: batches.append(set(items)))
    with ThreadPoolExecutor(3) as pool:
        try:
            first = pool.submit(commits.write, "first")
            wait_until(lambda: batches, "the first write")
            later = [pool.submit(commits.write, item) for item in ("good", "bad")]
            wait_until(lambda: len(commits._items) == 2, "the others to queue")
            assert not any(each.done() for each in (first, *later))
        finally:
            disk_is_free.set()
    assert first.result() is None
    for each in later:
        with pytest.raises(OSError):
            each.result()
    commits.write("last")
    assert batches == [{"first"}, {"good", "bad"}, {"last"}]


def test_those_that_come_while_the_database_is_taken_join_the_batch_that_waits_for_it():
    batches, database = [], threading.Lock()
    commits = GroupCommit(lambda: database, lambda session, items: batches.append(set(items)))
    with ThreadPoolExecutor(2) as pool, database:
        pool.submit(commits.write, "first")
        wait_until(lambda: commits._is_writing, "the first to wait")
        pool.submit(commits.write, "second")
        wait_until(lambda: len(commits._items) == 2, "the second to join")
    assert batches == [{"first", "second"}]


def test_a_batch_that_never_got_the_database_fails_and_leaves_nothing_to_the_next():
    batches, transactions = [], iter([None, nullcontext()])
    commits = GroupCommit(lambda: next(transactions), lambda session, items: batches.append(set(items)))
    with pytest.raises(TypeError):
        commits.write("refused")
    commits.write("next")
    assert batches == [{"next"}]


def test_a_photo_does_not_queue_behind_the_writers_that_wait(store):
    with store._queue:
        save_photo(store, sha256(jpeg()), BytesIO(jpeg()), None)
    assert store.read_row("SELECT sha256 FROM photo") == (sha256(jpeg()),)
