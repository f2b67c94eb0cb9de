"""Kill the server at random moments during uploads, and check that it kept all it acknowledged."""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.reporting import row
from tests.support.crashes import assert_nothing_lost_or_half_written, kill_during_uploads
from tests.support.live_server import LiveServer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with TemporaryDirectory() as folder, LiveServer(Path(folder) / "data") as server:
        server.add_user("surveyor")
        uploaders = kill_during_uploads(server, options.kills, options.seed)
        assert_nothing_lost_or_half_written(server.data, uploaders)
    revisions, photos = sum(len(each.revisions) for each in uploaders), sum(len(each.photos) for each in uploaders)
    measured = f"all {revisions:,} revisions and {photos:,} photos that were acknowledged are whole"
    measured += f"; {sum(each.resumed for each in uploaders):,} uploads carried on from the middle"
    row(f"{options.kills} kills during uploads", measured, "nothing lost or half written", True)


if __name__ == "__main__":
    main()
