"""Sources, files, numerals and the cache."""

import codecs
import os

import pytest

import semwb
from semantics.runtime.io import IO
from semantics.runtime.numerals import integer, numeral
from semantics.runtime.outcomes import Limit
from semantics.syntax import parser_cache
from semantics.text.diagnostics import Diagnostic, Rejected
from semantics.text.files import LARGEST_FILE, decode, read_source, write_file, write_new_files
from semantics.text.source import Source, Span

TEXT = "(* café *)\nin/out x;\nx := x + 1.\n"


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("utf-32"),
        TEXT.encode("cp1252"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.encode() + b"\x1a",
    ],
)
def test_encodings_and_line_ends(write, data):
    assert read_source(write("file", data)).text == TEXT


@pytest.mark.parametrize("blank", ["\t", "\u00a0", "\u2009", "\f"])
def test_any_blank_separates_tokens(blank):
    assert semwb.run(semwb.parse(TEXT.replace(" ", blank).rstrip(), "epl"), "1").output == "x = 2\n"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\x7fELF\x02\x01\x01\0\0\0abcdef", "not a text file"),
        (b"ab\ncd\x81", "file:2:3: error: this is not text"),
        (codecs.BOM_UTF8 + b"a\xe9", "file:1:2"),
        (b" " * (LARGEST_FILE + 1), "limit of 16 MiB"),
    ],
    ids=["binary", "undefined byte", "false mark", "huge"],
)
def test_what_is_not_text_is_refused(data, message):
    with pytest.raises(Rejected, match=message):
        decode(data, "file")


def test_a_missing_file_suggests_its_neighbour(write):
    with pytest.raises(Rejected, match=r"did you mean 'factorial\.epl'"):
        read_source(write("factorial.epl", "").with_name("factorail.epl"))


def test_a_caret_stands_under_its_place_after_tabs():
    shown = str(Diagnostic("bad", Span(Source("f", "a\n\tb := c\n"), 8, 9), "mend it"))
    assert shown.splitlines() == [
        "f:2:7: error: bad",
        "  2 |         b := c",
        "    |              ^",
        "  hint: mend it",
    ]


def test_an_excerpt_is_short_and_has_no_control_characters():
    shown = str(
        Diagnostic("bad", Span(Source("f", "x" * 5000 + "\x1b[2J!" + "y" * 5000), 5004, 5005))
    )
    _, line, caret = shown.splitlines()
    assert line[caret.index("^")] == "!" and len(line) < 130 and "\x1b" not in shown


@pytest.mark.parametrize("digits", [1, 599, 600, 601, 4301, 20_000])
def test_numerals_of_any_length(digits):
    for text, value in (("1" + "0" * digits, 10**digits), ("-" + "9" * digits, 1 - 10**digits)):
        assert integer(text) == value and numeral(value) == text


@pytest.mark.parametrize(
    "text", ["", "1_000", "1.0", "٣", "--1", " 1", "1" * 400_000], ids=range(7)
)
def test_what_is_not_a_numeral(text):
    with pytest.raises(ValueError, match=r"not an integer|at most"):
        integer(text)


def test_a_failed_write_leaves_the_old_file(write, monkeypatch):
    path = write("code.am", "old")
    monkeypatch.setattr(type(path), "replace", lambda *_: os.stat(path / "nothing"))
    with pytest.raises(Rejected, match="cannot write"):
        write_file(path, "new")
    assert [(file.name, file.read_text()) for file in path.parent.iterdir()] == [("code.am", "old")]


def test_new_files_never_replace_other_content(write):
    mine = write("b", "mine")
    with pytest.raises(Rejected, match="has other content"):
        write_new_files({mine.with_name("a"): "new", mine: "new"})
    assert [file.read_text() for file in mine.parent.iterdir()] == ["mine"]


def test_a_damaged_or_unwritable_cache_is_harmless(tmp_path, monkeypatch):
    monkeypatch.setenv("SEMWB_CACHE", str(tmp_path))
    parser_cache.remember("key", b"content")
    assert (parser_cache.recall("key"), parser_cache.recall("other")) == (b"content", None)
    [file] = tmp_path.iterdir()
    file.write_bytes(file.read_bytes()[:-1])
    assert parser_cache.recall("key") is None
    monkeypatch.setenv("SEMWB_CACHE", str(file / "below a file"))
    parser_cache.remember("key", b"content")
    assert parser_cache.recall("key") is None


def test_input_is_asked_for_only_as_needed():
    lines = ["ab", "c", ""]
    io = IO(more=lambda: lines.pop(0) if lines else "")
    assert (io.read(), len(lines)) == ("a", 2)
    assert (io.rest(), io.read()) == ("bc", "")


def test_using_up_an_invented_input_is_a_limit():
    with pytest.raises(Limit):
        IO("", invented=True).read()


def test_output_has_a_limit():
    io = IO(room=3)
    io.write("abc")
    with pytest.raises(Limit):
        io.write("d")
    assert io.output == "abc"
