import pytest

import mixnet
from mixnet import InputError
from mixnet.inputs.tables.text import read_text, start_of

NAMES = {
    "cp1252": ["München", "São Paulo", "A Coruña", "Tromsø", "Sèvres", "Forlì", "£5 für 3 m³"],
    "cp1250": ["Łódź", "Wrocław", "BIAŁYSTOK", "Dąbrowa Górnicza", "Łódź Kraków Gdańsk Poznań"],
    "cp1251": ["Парк культуры"],
    "cp932": ["品川シーサイド"],
}


def table(name, rows_before=0):
    return "id,name,lon,lat\n" + "1,Park,11.5,48.1\n" * rows_before + f"2,{name},11.6,48.2\n"


def saved(tmp_path, content):
    (tmp_path / "stops.csv").write_bytes(content)
    return tmp_path / "stops.csv"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("name", ["Park", "Łódź", "東京", "Ã©", "\ufffd"])
def test_unicode_is_read_as_it_is_and_without_a_warning(tmp_path, caplog, encoding, name):
    path = saved(tmp_path, table(name).replace("\n", "\r\n").encode(encoding))
    assert read_text(path) == table(name)
    assert start_of(path) == "".join(filter(str.isascii, table(name)))
    assert not caplog.records


@pytest.mark.parametrize("rows_before", [0, 20_000])
@pytest.mark.parametrize(("page", "name"), [(page, name) for page in NAMES for name in NAMES[page]])
def test_a_code_page_keeps_its_letters_however_late_they_come(tmp_path, page, name, rows_before):
    assert read_text(saved(tmp_path, table(name, rows_before).encode(page))).endswith(
        f"\n2,{name},11.6,48.2\n"
    )


def test_a_guessed_code_page_is_named_in_a_warning(tmp_path, caplog):
    read_text(saved(tmp_path, table("Łódź").encode("cp1250")))
    assert "stops.csv was read as cp1250" in caplog.text


@pytest.mark.parametrize(
    "content",
    [b"id\n1\n\0\n", "id\n1\n2".encode("utf-16")[:-1], "id\n1\n".encode("utf-8-sig") + b"S\xfcd"],
)
def test_what_is_no_text_is_refused_with_its_line(tmp_path, content):
    with pytest.raises(InputError, match=r"stops\.csv, line 3: this is not plain text.*UTF-8"):
        read_text(saved(tmp_path, content))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1250"])
def test_polish_tables_are_found_in_their_folder(tmp_path, encoding):
    (tmp_path / "a.csv").write_text("id,x,y\nŁódź,0,0\nŁask,900,0\n", encoding)
    (tmp_path / "b.csv").write_text("from,to,time_s\nŁódź,Łask,90\nŁask,Łódź,90\n", encoding)
    assert set(mixnet.inspect(network=tmp_path).network.ids) == {"Łódź", "Łask"}
