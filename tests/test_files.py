import pytest
from hypothesis import given
from hypothesis import strategies as st

from grader.errors import GraderError
from grader.files import decode, read_text, write_atomic

WESTERN = "id,name,M\ns001,José Müller,182.5 N·m\ns002,Zoë Peña,30°\ns003,Søren,5 µm\n"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_reads_with_or_without_a_mark(encoding, mark):
    text = WESTERN + "s004,李雷,σ = −42\n"
    assert decode((mark + text).encode(encoding)) == text


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", WESTERN),
        ("cp1252", "30°"),
        ("cp1252", "12 mm², 3×10³ N·m, ½ in – “about”"),
        ("cp1252", "João Conceição,1\xa0615 N"),
        ("mac_roman", WESTERN),
        ("cp850", WESTERN),
        ("cp1251", "id,name\ns001,Иванов Сергей Петрович\ns002,Смирнова Анна Владимировна\ns003,Кузнецов Дмитрий\n"),
        ("cp1251", "id,name,M\ns001,Руте Тетуму,400 N·m\ns002,Student Two,400 Nm\n"),
        *(("cp1251", f"s001,{name},400") for name in ("Иван", "Олег Ким", "Анна")),
        *(("gbk", f"s001,{name},400") for name in ("王伟", "陈静", "李小龙")),
        ("cp949", "s001,김민수,400"),
        ("big5", "s001,陳大文,400"),
        ("cp932", "id,name\ns001,これは学生の名前です。よろしくお願いします。\ns002,鈴木さんの答えはこちらです。\n"),
    ],
)
def test_code_pages(encoding, text):
    assert decode(text.encode(encoding)) == text


def test_a_windows_byte_in_utf8_costs_nothing_else():
    assert decode("σ = 5 N·m\n".encode() + b"30\xb0") == "σ = 5 N·m\n30°"


@given(st.binary(max_size=60))
def test_any_bytes_give_text_that_can_be_written(data):
    text = decode(data)
    assert text.encode().decode() == text


def test_every_line_end_becomes_a_line_feed(tmp_path):
    (tmp_path / "a").write_bytes(b"a\r\nb\rc\r\r\nd\n")
    assert read_text(tmp_path / "a", 1, "spec") == "a\nb\nc\nd\n"


def test_a_missing_or_oversized_file_is_refused(tmp_path):
    with pytest.raises(GraderError, match="cannot read this spec"):
        read_text(tmp_path / "a", 1, "spec")
    (tmp_path / "a").write_bytes(b"x" * 1_000_001)
    with pytest.raises(GraderError, match="limit of 1 MB"):
        read_text(tmp_path / "a", 1, "spec")


def test_a_file_is_replaced_with_nothing_left_behind(tmp_path):
    write_atomic(tmp_path / "out" / "a", "old")
    write_atomic(tmp_path / "out" / "a", b"new")
    assert [(path.name, path.read_text()) for path in (tmp_path / "out").iterdir()] == [("a", "new")]
