import itertools
import re

import pytest

import semwb
from benchmarks import recovery
from semantics.runtime.choices import Seeded
from semwb import registry

LANGUAGES = [name for name in registry.BUNDLED if "-" not in name]


def diagnostics(parse, *arguments):
    with pytest.raises(semwb.Rejected) as raised:
        parse(*arguments)
    return raised.value.diagnostics


def lines(text, language):
    return [each.span.line for each in diagnostics(semwb.parse, text, language)]


def test_the_page_shows_three_slips(root, cli, write):
    page = (root / "docs/syntax-errors.md").read_text(encoding="utf-8")
    program, session = re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)
    write("three.epl", program)
    ran = cli("check", "three.epl")
    assert (ran.status, ran.err) == (2, session.partition("\n")[2])


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("expr", "let a = 1 + * 2\n b = 3 * 4 4 + 5\n c = (1 + 2 in a end", [1, 2, 3]),
        ("epl", "in/out x;\nx := 1 ? 2;\nx := x + 1;\nx := 3 ? 4.", [2, 4]),
        ("epl", "in/out x;\nx := + * / ) ) 1;\nx := x + 1.", [2]),
        ("epl", "in/out x;\nx := x + ;\nx := x + 1", [2, 3]),
        ("expr", "1 + + 2 + 3 + 4\n(* never ) ) closed\n + +", [1, 2]),
        ("skeme", "(f 1))\n(g 1 2))\n(h 1 2))", [1, 2, 3]),
    ],
)
def test_each_slip_gets_one_message(language, text, expected):
    assert lines(text, language) == expected


@pytest.mark.parametrize("name", LANGUAGES)
def test_one_dropped_or_doubled_token_is_one_error(name):
    language = semwb.language(name)
    valid = recovery.programs(language, language.example_files()[:4])
    counts = recovery.single_slips(language, valid, Seeded(0))
    assert list(itertools.islice(counts, 12)) == [1] * 12


def test_the_harness_gets_the_same_first_error_and_no_recovery(epl):
    text = "in/out x;\nx := x + ;\nx := x + 1"
    first, _ = map(str, diagnostics(semwb.parse, text, epl))
    assert [str(each) for each in diagnostics(epl.parse, text)] == [first]


def test_messages_end_at_a_hundred():
    assert len(lines("in/out x;\n" + "x := x + ;\n" * 150 + "x := 1.", "epl")) == 100
