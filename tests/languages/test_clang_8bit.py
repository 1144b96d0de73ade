import itertools
import random
import re

import pytest

import semwb
from benchmarks.acc import ROUTINES, WORDS, wrong_answers
from languages.clang_8bit import compiler, routines
from languages.clang_8bit.inputs import MISHAPS, SEPARATORS
from semantics.runtime.choices import Seeded
from semantics.syntax.tree import walk
from semwb.testing import EquivalenceSuite, assert_agrees


class TestClang8Bit(EquivalenceSuite):
    language = "clang-8bit"
    seed = 0
    examples = 10
    programs = 250


def program(body, declarations="VAR A, B;"):
    return semwb.parse(f"PROGRAM P; {declarations} BEGIN {body} END.", "clang-8bit")


def both(loaded, given=""):
    """The output and the ending, which must be the same on the two sides."""
    outcomes = [semwb.run(loaded, given, on=side) for side in ("reference", "machine")]
    [result] = {(outcome.output, outcome.kind) for outcome in outcomes}
    return result


def excess_in(rejected):
    return int(re.search(r"([\d,]+) bytes too large", str(rejected))[1].replace(",", ""))


EDGES = (-128, -127, -64, -2, -1, 0, 1, 2, 64, 126, 127)


@pytest.mark.parametrize("routine", ROUTINES)
def test_routines_on_a_sample_of_operands(routine):
    draw = random.Random(0)
    pairs = [(draw.choice(WORDS), draw.choice(WORDS)) for _ in range(1000)]
    assert wrong_answers(routine, [*itertools.product(EDGES, EDGES), *pairs]) == []


def test_a_wrong_routine_would_be_noticed(monkeypatch):
    unsigned = routines.COMPARE._replace(text=routines.COMPARE.text.replace("128", "0"))
    monkeypatch.setattr(compiler, "COMPARE", unsigned)
    assert wrong_answers("compare", [(1, 2), (127, -1)]) == [(127, -1)]


@pytest.mark.parametrize(
    ("body", "included"),
    [
        ("IF A = B + 1 THEN WRITE(-A, 'ab')", []),
        ("A := A * B * 2", ["MULTIPLY"]),
        ("A := A / B", ["DIVIDE"]),
        ("IF A > B THEN WRITE('abc')", ["COMPARE", "PRINT"]),
    ],
)
def test_routines_are_included_only_when_used(body, included):
    listing = semwb.compile(program(body)).listing()
    assert re.findall(r"^(?:MULTIPLY|DIVIDE|COMPARE|PRINT)", listing, re.MULTILINE) == included


@pytest.mark.parametrize(
    ("body", "output", "fault"),
    [
        ("WRITE(127 + 1, -127 - 2, 16 * 16, -(-127 - 1))", "-128 127 0 -128 \n", ""),
        ("WRITE((-127 - 1) / (-1), (-7) / 2, 7 / (-2))", "-128 -3 -3 \n", ""),
        ("WRITE; WRITE('', 'a', 1, ' it''s;\t')", "\na1  it's;\t\n", ""),
        ("WRITE(1, 1 / 0)", "1 ", "division by zero"),
        ("WRITE(1 / (16 * 16))", "", "division by zero"),
        ("WRITE(1 / (1 / 2))", "", "division by zero"),
        ("WRITE(1 / (3 * 5), 9 / (7 / 2))", "0 3 \n", ""),
        ("T[3] := 1", "", "subscript out of range"),
        ("T[-1] := 1 / 0", "", "subscript out of range"),
        ("WRITE(1 / 0 + T[3])", "", "division by zero"),
        ("WRITE(T[3] / 0)", "", "subscript out of range"),
        ("READ(T[1 + 2])", "", "subscript out of range"),
        ("READ(T[2])", "", "no more data"),
    ],
)
def test_results(body, output, fault):
    assert both(program(body, "VAR T[2];")) == (output, fault)


def test_a_negative_subscript_is_outside_even_the_largest_array():
    large = program("READ(I); T[I] := I; WRITE(T[I])", "VAR I, T[200];")
    assert both(large, "127") == ("127 \n", "")
    assert both(large, "-128") == ("", "subscript out of range")


def test_a_trap_has_the_place_of_its_phrase():
    outcome = semwb.run(program("A := 0; WRITE(1 + 2 / A)"), on="machine")
    assert (outcome.kind, outcome.span.text) == ("division by zero", "2 / A")


@pytest.mark.parametrize(
    ("given", "output", "fault"),
    [
        ("200\n-1000", "-56 24 \n", ""),
        ("3-5", "3 5 \n", ""),
        ("1 12a", "", "invalid data"),
        ("1 2147483648", "", "invalid data"),
        ("1 \n", "", "no more data"),
        ("1 \x01", "", ""),
    ],
)
def test_read_follows_the_machine(given, output, fault):
    assert both(program("READ(A, B); WRITE(A, B)"), given) == (output, fault)


def test_the_two_readers_agree_on_every_ending_of_a_number():
    pieces = [*map(chr, range(130)), *SEPARATORS, *MISHAPS, "٣", "²"]
    texts = [text for p in pieces for text in (f"{p}1 2 ", f"1{p}2 3 ", f"1 -{p}")]
    report = semwb.diff(program("READ(A); WRITE(A); READ(A); WRITE(A)"), texts)
    assert {comparison.verdict for comparison in report.comparisons} == {"agree"}


@pytest.mark.parametrize(
    ("body", "stack"),
    [
        ("WRITE(A)", 0),
        ("WRITE('abc', A)", 1),
        ("WRITE((A + 1) - ((A + 2) - (A + 3)), A)", 2),
        ("WRITE((A + 1) - (A * A), A)", 3),
        ("WRITE((A + 1) - (A / 2), A)", 3),
        ("IF A < 9 THEN WRITE(A)", 2),
    ],
)
def test_a_program_may_fill_the_memory_to_its_last_byte(body, stack):
    def padded(bound):
        return program(f"A := 7; {body}", f"VAR Pad[{bound}], A;")

    with pytest.raises(semwb.Rejected, match=f"and {stack} of stack") as caught:
        semwb.compile(padded(1000))
    largest = 1000 - excess_in(caught.value)
    assert_agrees(padded(largest))
    with pytest.raises(semwb.Rejected, match="it is 1 byte too large"):
        semwb.compile(padded(largest + 1))
    last_cell = semwb.compile(padded(largest)).data.rows[-1].address
    steps, _ = semwb.trace(padded(largest))
    lowest = min(int(re.search(r"SP=(\d+)", step.state)[1]) or 256 for step in steps)
    assert last_cell + 1 == lowest == 256 - stack


def test_random_programs_agree_with_the_stack_right_above_their_data():
    """The generator cannot tell the size of the code, so a campaign seldom fills the memory."""
    language, filled = semwb.language("clang-8bit"), 0
    for seed in range(40):
        tree, given = language.generate(Seeded(seed))
        heading, rest = language.show(tree).split("\n", 1)
        with pytest.raises(semwb.Rejected) as caught:
            semwb.compile(semwb.parse(f"{heading} VAR Pad[1000]; {rest}", language))
        if (bound := 1000 - excess_in(caught.value)) >= 0:
            assert_agrees(semwb.parse(f"{heading} VAR Pad[{bound}]; {rest}", language), given)
            filled += 1
    assert filled > 30


def test_a_program_that_does_not_fit_is_undecided(cli, write):
    path = write("large.cl8", "PROGRAM P; VAR T[299]; BEGIN END.")
    assert cli("run", path).status == 0
    ran = cli("diff", path)
    assert ran.status == 4 and "45 bytes too large" in ran.out
    ran = cli("compile", path)
    assert ran.status == 2 and "45 bytes too large" in ran.err


def test_compiled_text_runs_as_a_file(cli, root):
    cli("compile", root / "languages/clang_8bit/examples/gcd8.cl8", "-o", "gcd.asm")
    assert cli("run", "gcd.asm", "--input", "12 18").out == "gcd = 6 \n"


def test_what_the_language_lacks_is_refused_all_at_once():
    text = """PROGRAM P; CONST K = 128; VAR S;
        PROCEDURE Q(N); BEGIN RETURN END;
        BEGIN Q(1); STACKDUMP; WAIT(S); WRITE(200, 'é', Missing) END."""
    with pytest.raises(semwb.Rejected) as caught:
        semwb.parse(text, "clang-8bit")
    wanted = ("127", "Procedure is not", "Call is", "StackDump", "Wait", "127", "ASCII", "declared")
    for problem, words in zip(caught.value.diagnostics, wanted, strict=True):
        assert words in problem.message


def test_clang_itself_is_unchanged():
    clang = semwb.parse("PROGRAM P; BEGIN WRITE(127 + 1); RETURN END.", "clang")
    assert semwb.run(clang).output == " 128\n"


def test_an_extension_may_remove_nodes(epl):
    rules = "remove rule While-True\nremove rule While-False"
    loopless = epl.extend("loopless", remove_nodes=["While"], rules=rules).validate()
    with pytest.raises(semwb.Rejected, match="While is not part of loopless"):
        semwb.parse("in/out x; while x > 0 do x := x - 1.", loopless)

    def loops(language):
        trees = [language.generate(Seeded(seed))[0] for seed in range(10)]
        return [p for tree in trees for p in walk(tree) if type(p).__name__ == "While"]

    assert loops(epl) and not loops(loopless)
    assert "While" in loopless.extend("again", nodes=[epl.nodes["While"]]).constructors
    with pytest.raises(semwb.Rejected, match="did you mean 'While'"):
        epl.extend("misspelt", remove_nodes=["Whlie"])
