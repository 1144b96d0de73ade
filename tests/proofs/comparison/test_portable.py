import pytest

import semwb
from proofs.comparison.generated import numbered
from proofs.comparison.portable import is_portable
from semantics.syntax.wrapping import wrapped


def kize(body):
    return f"program p begin procedure main labels 1; variables i : int; begin {body} 1 ; end end"


@pytest.mark.parametrize(
    ("language", "portable", "other"),
    [
        ("epl", "in/out x; x := 2147483647.", "in/out x; x := 2147483648."),
        ("clang", "PROGRAM P; BEGIN WRITE(1 / 0) END.", "PROGRAM P; BEGIN STACKDUMP END."),
        ("clang", "PROGRAM P; BEGIN WRITE('a') END.", "PROGRAM P; BEGIN WRITE('é') END."),
        (
            "clang",
            "PROGRAM P; BEGIN WRITE((-2147483647) / (-1)) END.",
            "PROGRAM P; BEGIN WRITE((-2147483647 - 1) / (-1)) END.",
        ),
        (
            "clang",
            "PROGRAM P; VAR X; BEGIN READ(X) END.",
            "PROGRAM P; VAR X; BEGIN READ(X, X) END.",
        ),
        ("euler", "begin out 1 end", "begin out '1' end"),
        (
            "kize",
            kize("for i := 1 upto 2 goto 1;"),
            kize("for i := 1 upto 2 for i := 1 upto 2 goto 1;"),
        ),
        ("kize", kize('write ("a");'), kize(f'write ("{"a" * 26}");')),
    ],
)
def test_what_is_portable(language, portable, other):
    verdicts = [is_portable(semwb.parse(text, language), "1\n") for text in (portable, other)]
    assert verdicts == [True, False]


@pytest.mark.parametrize("name", ["clang", "euler", "calc", "kize"])
def test_a_portable_suite_has_only_portable_programs(name, tmp_path):
    language = semwb.language(name)
    usual = [numbered(language, 0, n) for n in range(1, 9)]
    assert not all(is_portable(program, program.input) for program in usual)
    for path in semwb.generate(name, 8, tmp_path, portable=True):
        assert is_portable(semwb.load(path), path.with_suffix(".in").read_text())


def test_an_extension_can_narrow_what_is_portable(epl):
    class NoDivision:
        def Div(self, a):
            return False

    report = semwb.fuzz(epl.extend("mine", portable=NoDivision), 60, portable=True)
    assert report.agreed == 60 and "DIV" in report.unreached_instructions


def test_a_long_line_is_broken_between_tokens():
    text = f"PROGRAM P; BEGIN WRITE({', '.join(['1', repr('a b c d e f')] * 60)}) END."
    program = semwb.parse(text, "clang")
    printed = program.language.show(program.tree)
    assert max(map(len, printed.splitlines())) <= 101
    assert program.language.parse(printed) == program.tree


def test_lines_stay_whole_where_their_ends_are_tokens():
    def tokens(text):
        return [(c, at) for at, c in enumerate(text) if c != " "]

    assert wrapped("a " * 100, tokens) == "a " * 100
