import pytest
from hypothesis import example, given, seed
from hypothesis import strategies as st

from server.exchange.errors import FileError
from server.exchange.reading import decode
from server.exchange.tables.reader import MAX_TABLE_BYTES
from tests.support import images

REGISTER = "Código;Nombre;Región\r\n101;Hospital Clínico de Concepción;Biobío\r\n102;Posta de Cobquecura;Ñuble\r\n"
ELEMENTS = "Piso;Tipo;Dirección;Largo (m)\r\n1;Muro de albañilería confinada;x;4,5\r\n1;Muro de hormigón;y;3\r\n"


@pytest.mark.parametrize("text", [REGISTER, ELEMENTS], ids=["register", "elements"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman"]
)
def test_a_table_reads_the_same_in_any_encoding(text, encoding):
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize(
    "name", ["O’Higgins", "Único", "Ñuble", "¡ojo!", "N° 3 – sur", "“A”", "área m²", "Año", "Perú"]
)
def test_a_windows_table_is_not_taken_for_another_code_page(name):
    text = f"{REGISTER}103;{name};Maule\r\n"
    assert decode(text.encode("cp1252")) == text


@seed(0)
@given(st.text(st.characters(exclude_categories=["C"]) | st.sampled_from("\t\r\n;,1añÃÂ±")))
@example("{")
@example("# coding: cp850\nñ")
def test_utf8_is_never_misread(text):
    assert decode(text.encode()) == text


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_the_largest_table_is_read_to_its_last_row(encoding):
    text = "1;2;3\n" * (MAX_TABLE_BYTES // 6 - 100) + ELEMENTS
    assert decode(text.encode(encoding)).endswith(ELEMENTS)


def test_the_mark_that_ends_a_dos_file_is_dropped():
    assert decode(REGISTER.encode("cp850") + b"\x1a") == REGISTER


@pytest.mark.parametrize(
    "data",
    [b"%PDF-1.4\n1 0 obj", images.jpeg(), images.png(), images.heic(), bytes(range(256)), ("ñ" * 200 + "\0").encode()],
    ids=["pdf", "jpeg", "png", "heic", "bytes", "null"],
)
def test_a_binary_file_is_refused(data):
    with pytest.raises(FileError, match="not a text file"):
        decode(data)
