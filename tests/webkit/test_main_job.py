"""The main job in WebKit: survey offline, sync, and read the indices."""

from tests.browser.test_main_job import CASE, in_spanish
from tests.support.cases import load_case, load_expected
from tests.support.images import is_upright, jpeg
from tests.support.live_server import LiveServer
from tests.webkit.selenium_tablet import SeleniumTablet


def test_a_building_surveyed_offline_arrives_with_its_indices(webkit, tmp_path):
    # One that is kept as it is, and a sideways one that the tablet must reduce.
    pictures = {tmp_path / "small.jpg": jpeg(800, 600), tmp_path / "large.jpg": jpeg(3000, 2000, orientation=6)}
    for path, content in pictures.items():
        path.write_bytes(content)
    indices = [in_spanish(row["is"], 3) for row in load_expected(CASE)["hirosawa"]["storeys"]]

    with LiveServer.with_accounts(tmp_path / "data") as server:
        tablet = SeleniumTablet(webkit, server.url).open().sign_in()
        tablet.expect_text("h1", "Mis levantamientos")
        tablet.expect_text("#status-offline", "Funciona sin conexión")
        server.stop()
        tablet.close_window()

        survey_id = tablet.open().enter_survey(load_case(CASE))
        tablet.add_photos(*pictures)
        tablet.submit()
        tablet.expect_text("#status-sent", "3 por enviar")
        tablet.expect_text("#status-saved", "Guardado")
        tablet.close_window()
        tablet.open(f"/s/{survey_id}")

        server.start()
        tablet.expect_text("#result", *indices)
        tablet.expect_text("#status-sent", "Todo enviado")
        tablet.expect_no_errors()

        api = server.api("surveyor")
        photos = api.get(f"/api/v1/surveys/{survey_id}").json()["survey"]["photos"]
        assert [photo["width_px"] for photo in photos] == [800, 2560]
        assert all(is_upright(api.get(f"/api/v1/photos/{photo['sha256']}?size=view").content) for photo in photos)

        webkit.get(f"{server.url}/review/surveys/{survey_id}")
        tablet.sign_in("supervisor").expect_text("main", *indices)
