import gzip

import pytest

from mixnet import InputError
from mixnet.inputs.tables.xml_stream import elements, root_tag

TEXT = '<?xml version="1.0" encoding="{}"?>\n<!-- <no> -->\n<g:a>\n<b n="Süd"><c>é</c></b>\n</g:a>'


def saved(tmp_path, content):
    path = tmp_path / "file.xml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    ("declared", "actual"),
    [
        *(
            ("UTF-8", "utf-8"),
            ("UTF-8", "utf-8-sig"),
            ("UTF-16", "utf-16"),
            ("UTF-16", "utf-16-be"),
        ),
        *(("ISO-8859-1", "latin-1"), ("windows-1250", "cp1250")),
    ],
)
def test_every_declared_encoding_gives_the_same_elements(tmp_path, declared, actual, pack):
    path = saved(tmp_path, pack(TEXT.format(declared).encode(actual)))
    (b,) = elements(path, ["b"], ())
    assert root_tag(path) == "a"
    assert (b.get("n"), b.line, b.parent_tag, b.all("c")[0].text) == ("Süd", 4, "a", "é")


def test_the_declaration_tells_code_pages_apart(tmp_path):
    text = TEXT.format("windows-1250").replace("Süd", "Gdańsk")
    (b,) = elements(saved(tmp_path, text.encode("cp1250")), ["b"], ())
    assert b.get("n") == "Gdańsk"


@pytest.mark.parametrize(
    ("declared", "actual", "line"),
    [
        *(("UTF-8", "cp1252", 4), ("UTF-8", "utf-16", 1), ("UTF-16", "utf-8", 1)),
        *(("UTF-32", "utf-32", 1), ("GB18030", "gb18030", 1), ("what", "utf-8", 1)),
    ],
)
def test_a_wrong_or_unknown_encoding_is_refused_with_the_fix(tmp_path, declared, actual, line):
    path = saved(tmp_path, TEXT.format(declared).encode(actual))
    assert root_tag(path) == "a"
    with pytest.raises(InputError, match=rf"file\.xml, line {line}: .* save the file in UTF-8"):
        list(elements(path, ["b"], ()))


def test_elements_that_straddle_chunks_come_whole(tmp_path):
    path = saved(tmp_path, "<a>" + "<b>ééééééé</b>" * 20_000 + "</a>")
    assert [b.text for b in elements(path, ["b"], ())] == ["ééééééé"] * 20_000


def test_other_files_have_no_root(tmp_path):
    assert root_tag(saved(tmp_path, "id,x\n<a>,1")) is None
    assert root_tag(tmp_path) is None


def test_a_doctype_passes_and_its_dtd_is_not_read(tmp_path):
    (tmp_path / "a.dtd").write_text('<!ATTLIST b n CDATA "from the DTD">')
    path = saved(tmp_path, f'<!DOCTYPE a SYSTEM "{tmp_path / "a.dtd"}"><a><b/></a>')
    assert root_tag(path) == "a"
    assert [b.attributes for b in elements(path, ["b"], ())] == [{}]


@pytest.mark.parametrize("entity", ['e "ha"', 'e SYSTEM "other.txt"', '% e SYSTEM "other.txt"'])
def test_entities_are_refused(tmp_path, entity):
    (tmp_path / "other.txt").write_text("ha")
    path = saved(tmp_path, f"<!DOCTYPE a [\n<!ENTITY {entity}>]><a>&e;</a>")
    with pytest.raises(InputError, match=r"file\.xml, line 2: XML entities"):
        list(elements(path, ["a"], ()))


@pytest.mark.parametrize("text", ["<a>\n<b>\n</a>", "<a>\n<b/>\n<b"])
def test_faulty_xml_is_named_by_file_and_line(tmp_path, text):
    with pytest.raises(InputError, match=r"file\.xml, line 3"):
        list(elements(saved(tmp_path, text), ["b"], ()))
