from io import BytesIO

from tests.support.portfolio import words


def test_the_preview_shows_all_errors_of_a_row_and_warns_of_a_good_one(browser):
    table = b"name,lat,lon,zone,surveyor\nPosta A,-136,-72,5,nadie\nPosta B,36,-72,3,\n"
    page = words(browser.post("/review/facilities/import", data={"file": (BytesIO(table), "list.csv")}))
    assert "Problemas: 3" in page and "nadie" in page
    good = page.partition("Establecimientos nuevos")[2]
    assert "no impiden importar" in page and "Posta B" in good and "Posta A" not in good
