import pytest

from mixnet import InputError
from mixnet.inputs.tables.delimited import read_table
from mixnet.inputs.tables.numbers import read_numbers

PLAIN = "id,x\nMünchen Süd,1234.5\n007,-0.25\n"


@pytest.fixture
def columns(tmp_path):
    def columns(content):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        table = read_table(path, ["id", "x"])
        return table.find(["id"]).texts().tolist(), read_numbers(table.find(["x"])).tolist()

    return columns


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        *(PLAIN.replace("\n", end) for end in ("\r\n", "\r", "\n\n,\n", ",,\n")),
        *(PLAIN.replace(",", delimiter) for delimiter in ("\t", ";", "|", " , ")),
        "Nodes of the city, 2024\n\n" + PLAIN.rstrip(),
        "sep=;\nID;X\nMünchen Süd;1.234,5\n007;-0,25\n",
        '"id", "x"\n"München Süd", "1,234.5"\n"007", "\u22122.5e-1"\n',
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(columns, content):
    assert columns(content) == (["München Süd", "007"], [1234.5, -0.25])


@pytest.mark.parametrize("content", ["id;x\na;1,234\n", "id,x\na,1.234\n"])
def test_the_delimiter_settles_its_usual_decimal_mark(columns, content):
    assert columns(content) == (["a"], [1.234])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('id,x\na,"1,234"\n', "line 2, column 'x': '1,234' can be read with a decimal mark or"),
        ("id;x\na;19.734\n", "line 2, column 'x': '19.734' can be read with a decimal mark or"),
        ("id,x\na,1\nb,1,5\n", "line 3: 3 cells under a header of 2"),
        ('id,x\na,1\n"b,2\nc,3\n', "line 3: a quote is never closed"),
        ("id,x,X\na,1,2\n", "several columns 'x'"),
        ("id,x\n", "no rows of data"),
        (b"\x89\x03\x04\x14\x00\x06\x00\x08\x00\xff\xfe", "not plain text"),
    ],
)
def test_a_doubtful_table_is_refused_and_not_guessed_at(columns, content, message):
    with pytest.raises(InputError, match=message):
        columns(content)
