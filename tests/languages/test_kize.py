import re
import tracemalloc

import pytest

import semwb
from benchmarks.kize_errata import ERRATA, with_erratum
from machines.kbox import KBOX
from proofs.comparison.generated import Sampler, numbered
from proofs.comparison.harness import Contest
from semantics.text.source import Source
from semwb.testing import EquivalenceSuite

DECLARATIONS = """
  constants n : 100; text : "text";
  types row : array [3] of int; cell : record a : int; r : row; link : ^cell; end;
  variables i : int; j : int; x : real; p : ^int; q : ^int; r : row; c : cell; d : cell;
  procedures bump () : int; keep (); fill (val r : row); lost () : real; twice (var k : int);
"""
PROCEDURES = """
  procedure bump begin i := i + 1; return i; end
  procedure keep variables k : int; begin k := 1; p := &k; end
  procedure fill begin r[0] := 9; end
  procedure lost begin end
  procedure twice variables n : int; begin n := 2; for k := 1 upto n write (k); end
"""


class TestKize(EquivalenceSuite):
    language = "kize"
    seed = 0
    examples = 10
    least_nodes = 80


def source(body):
    """The body begins on line 7."""
    main = f"procedure main labels 1; 2; begin\n{body}\nend"
    return f"program t {DECLARATIONS} begin {main} {PROCEDURES} end"


def program(body):
    return semwb.parse(source(body), "kize")


def result(body, given="\n"):
    report = semwb.diff(program(body), given)
    assert report.verdict == "agree"
    outcome = report.comparisons[0].reference
    return outcome.output.strip() or outcome.summary


HUGE = f"1{'0' * 400}.0"


@pytest.mark.parametrize(
    ("body", "printed"),
    [
        ("write (2 and 3 * 5, 0 or 5 + 2, -1 and 1, -1 or 0, not 0 = 2, -7 % 2);", "53-110-1"),
        ("write (-0.0, 1 / 2 * 4.0, +1);", "-0.0000000.0000001"),
        ("write (9223372036854775807 > -1, 9007199254740993 = 9007199254740992.0);", "11"),
        (f"x := {HUGE} - {HUGE}; write (x < 1, x <= 1, x > 1, x >= 1, x = x, x <> x);", "000001"),
        ("write ((-9223372036854775807 - 1) % (-1));", "fault: division overflow"),
        ("i := 0; write (i + bump (), bump () + i);", "14"),
        ("i := 0; r[1] := 0; r[i] := bump (); write (r[0], r[1]);", "10"),
        ("i := 4; for i := 1 upto i + 1 ; write (i);", "6"),
        ("for i := 9 downto 1 do write (i); i := i - 2; end; write (i);", "9630"),
        (
            "for i := 9223372036854775807 upto 9223372036854775807 if (i < 0) then break;"
            "write (i);",
            "-9223372036854775808",
        ),
        (
            "j := -9223372036854775807 - 1; for i := j downto j if (i > 0) then break; write (i);",
            "9223372036854775807",
        ),
        ("call twice (j); write (j);", "123"),
        ("i := 0; repeat i := i + 1; next; until (i = 2); write (i);", "2"),
        ("for i := 1 upto 3 for j := 1 upto 5 break; write (i, j);", "41"),
        ("for i := 0 upto 3 case (i) of 0 : next; 2 : break; 2 : ; default : write (i);", "1"),
        (
            "for i := 1 upto 2 do for j := 5 upto 6 for j := 7 upto 8 goto 1; 1 write (i, j); end;",
            "1727",
        ),
        ("i := 0; while (i < 3) 1 do i := i + 1; if (i < 5) then goto 1; end; write (i);", "5"),
        ("i := 0; 1 for j := 1 upto 2 if (bump () < 3) then goto 1; write (i, j);", "43"),
        ("c.a := 1; c.link := &c; d := (c); c.a := 2; write (d.a, d.link^.a);", "12"),
        ("call fill (c.r); write (c.r[0]);", "9"),
        ("p := new int; q := p; dispose p; write (p = q, p = null, p = &i);", "100"),
        ("p := null; dispose p; call keep (); write (p = null);", "0"),
        ("write ((text), n,);", "text100"),
    ],
    ids=lambda value: value[:50],
)
def test_meaning(body, printed):
    assert result(body) == printed


def test_each_item_is_located_just_before_it_is_read():
    body = "read (i, r[i]); readln (x); readln (); read (j); write (r[2], x, j);"
    assert result(body, "2 7 .5 no\nno\n3") == "70.5000003"


def test_main_gives_zero_when_it_returns_nothing():
    assert result("read (i); if (i) then write (main ()); else write (7);", "1 0") == "70"


@pytest.mark.parametrize(
    ("body", "place", "reason"),
    [
        ("write (1 + j);", "j", "a variable is read before it is set"),
        ("c.a := 1; d := c; write (d.r[1]);", "d.r[1]", "a variable is read before it is set"),
        ("r[3] := 1;", "r[3]", "a subscript is out of range"),
        ("r[-1] := 1;", "r[-1]", "a subscript is out of range"),
        ("p := null; p^ := 1;", "p^", "a null pointer is followed"),
        ("p := new int; q := p; dispose p; q^ := 1;", "q^", "storage is used after DISPOSE"),
        ("p := new int; dispose p; dispose p;", "dispose p;", "storage is used after DISPOSE"),
        ("p := &i; dispose p;", "dispose p;", "what is disposed is not from NEW"),
        (
            "c.link := new cell; p := &c.link^.a; dispose p;",
            "dispose p;",
            "what is disposed is not from NEW",
        ),
        ("call keep (); i := p^;", "p^", "a variable is used after its procedure has returned"),
        ("call keep (); i := p = &j;", "p = &j", "a dangling pointer is compared"),
        ("x := lost ();", "lost ()", "a function ends without a result"),
        ("goto 1; while (0) 1 ;", "goto 1;", "a GOTO leads into a structured statement"),
        ("write (&i);", "&i", "a pointer is written"),
        (
            "if (1) then i := 9223372036854775808.0;",
            "i := 9223372036854775808.0;",
            "a REAL does not fit the INT that it is assigned to",
        ),
    ],
)
def test_the_rules_check_what_the_code_does_not(body, place, reason):
    [comparison] = semwb.diff(program(body), "\n").comparisons
    outcome = comparison.reference
    assert (outcome.ending, outcome.kind) == ("undefined", reason)
    assert (outcome.span.line, outcome.span.text) == (7, place)
    assert (comparison.verdict, comparison.other.ending) == ("undecided", "normal")


def test_a_fault_has_the_place_of_its_operator_on_both_sides():
    [comparison] = semwb.diff(program("write (1 + 2 / 0);"), "\n").comparisons
    assert comparison.reference.span.text == comparison.other.span.text == "2 / 0"


def errors(text):
    with pytest.raises(semwb.Rejected) as caught:
        semwb.parse(text, "kize")
    return caught.value.diagnostics


def test_static_errors_come_at_once_and_name_both_types():
    lines = {
        "r := c;": "cell cannot be assigned to row",
        "p := &x;": "^real cannot be assigned to ^int",
        "i := text;": "string cannot be assigned to int",
        "i := null;": "null cannot be assigned to int",
        "n := 1;": "the target of ':=' must be a variable, but 'n' is a constant",
        "p := &n;": "the operand of '&' must be a variable, but 'n' is a constant",
        "i := x % 2;": "'%' takes int operands, but these are real and int",
        "i := 1 or x;": "'or' takes int operands, but these are int and real",
        "i := p + 1 + 2;": "'+' takes int or real operands, but these are ^int and int",
        "i := -r;": "the operand of a sign must be int or real, but this is row",
        "i := p = c.link;": "^int cannot be compared with ^cell",
        "i := r = r;": "row cannot be compared with row",
        "i := p < q;": "'<' cannot compare ^int with ^int",
        "i := r[x];": "a subscript must be int, but this is real",
        "i := c[0];": "only an array has elements, but this is cell",
        "i := r.a;": "only a record has fields, but this is row",
        "i := c.b;": "cell has no field 'b'",
        "i := i^;": "only a pointer can be followed, but this is int",
        "i := bump;": "'bump' is a procedure, and a call needs parentheses",
        "i := row;": "'row' is a type, so it has no value",
        "i := keep ();": "'keep' has no result",
        "i := j ();": "'j' is a variable, so it cannot be called",
        "i := k[1].a^ + 1;": "'k' is not declared",
        "i := 9223372036854775808;": "an integer literal may be at most 9223372036854775807",
        "p := new i;": "no type 'i' is declared before this",
        "call bump ();": "'bump' returns int, so it belongs in an expression",
        "call twice ();": "'twice' takes 1 argument, not 0",
        "call twice (x);": "the argument for var 'k' must be int, but this is real",
        "call twice ((i));": "the argument for var 'k' must be a variable",
        "call fill (c);": "the argument for 'r' must be row, but this is cell",
        "return 1.0;": "'main' must return int, but this is real",
        "read (p);": "what is read must be int or real, but this is ^int",
        "write (r);": "a structure cannot be written, and this is row",
        "dispose i;": "what is disposed must be a pointer, but this is int",
        "while (x) ;": "a condition must be int, but this is real",
        "case (p) of default : ;": "a selector must be int, but this is ^int",
        "for x := 1 upto 2 ;": "a counter must be int, but this is real",
        "for i := 1 upto x ;": "a bound must be int, but this is real",
        "case (1) of default : break;": "'break' is outside any loop",
        "next;": "'next' is outside any loop",
        "goto 3;": "this label is not declared",
        "goto 2;": "this label is on no statement of 'main'",
        "1 ; 1 ;": "this label is on two statements",
    }
    found = [(d.span.line, d.message) for d in errors(source("\n".join(lines)))]
    assert found == list(enumerate(lines.values(), 7))


def test_errors_in_declarations():
    lines = {
        "program t constants z : 0;": None,
        "none : null;": "a constant must be a number or a string",
        "types a : array [z] of int;": "the size of an array must be at least 1",
        "b : record x : ^c; end;": "no type 'c' is declared before this",
        "c : record x : c; end;": "'c' cannot contain itself",
        "d : record x : int; X : real; end;": "'x' is declared twice",
        "variables main : int;": "'main' is declared twice",
        "procedures f (x : int, x : int) : real;": "'x' is declared twice",
        "g (y : int); h (); unused (); begin": None,
        "procedure f begin return 0.0; end": "the first procedure must be 'main'",
        "procedure main labels 1; 01; begin end": "this label is declared twice",
        "procedure g variables y : int; begin": "'y' is declared twice",
        "call h ();": "'h' is called, but never defined",
        "return 1; end": "'g' must return nothing, but this is int",
        "procedure f begin": "'f' is defined twice",
        "return; end": "'f' must return real, but this returns nothing",
        "procedure k begin end end": "'k' has no signature",
    }
    found = [(d.span.line, d.message) for d in errors("\n".join(lines))]
    assert found == [(n, message) for n, message in enumerate(lines.values(), 1) if message]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("for i := 1 to 3 ;", "'upto' or 'downto'"),
        ("i := 3 * -2;", "a sign can only open an expression"),
        ("if (i > 1 and i < 9) then ;", "bind tighter than comparisons"),
        ("keep ();", "is called with 'call'"),
        ("i := Pointer;", "'Pointer' is a reserved word"),
        ("x := 1.;", "but found '.'"),
        ("i := c.link->a;", "but found '>'"),
        ("write (new int);", "but found 'new'"),
    ],
)
def test_syntax_errors(body, words):
    [diagnostic] = errors(source(body))
    assert diagnostic.span.line == 7 and words in str(diagnostic)


@pytest.mark.parametrize("language", ["calc", "kize"])
def test_listings_are_in_the_books_dialect_and_read_back_in(language):
    line = re.compile(r'_?[A-Z_2]+( ([A-Z][A-Z0-9]*|=K\d+|-?\d+(\.\d+)?(e[-+]\d+)?|"[^"]*"))*')
    for number in range(1, 21):
        generated = numbered(semwb.language(language), 0, number)
        listing = semwb.compile(generated).listing()
        assert all(
            len(text) < 254 and line.fullmatch(text.strip()) for text in listing.splitlines()
        )
        again = KBOX.listing.read(Source("again.k", listing), KBOX)
        ran, expected = semwb.run(again, generated.input), semwb.run(generated, on="machine")
        assert (again.warnings, ran.output, ran.summary) == ((), expected.output, expected.summary)


@pytest.mark.parametrize("bug", ERRATA, ids=lambda bug: bug.__name__)
def test_the_generator_finds_the_books_bugs(bug):
    sample = Sampler(Contest.of(with_erratum(bug)), seed=0)
    assert any(sample(n).comparisons[0].verdict == "differ" for n in range(1, 301))


@pytest.mark.parametrize(
    ("body", "printed"),
    [
        (f"write ({' + '.join(['1'] * 10_000)});", "10000"),
        (f"{'if (1) then for i := 1 upto 1 do ' * 500} write (i); {'end;' * 500}", "1"),
        (f"c.link := &c; c.a := 5; write ({'(' * 500}c{'.link^' * 500}.a{')' * 500});", "5"),
    ],
    ids=["sum", "statements", "path"],
)
def test_large_programs(body, printed):
    assert result(body) == printed


def test_a_long_string_does_not_outrun_the_machines_budget():
    assert result(f'for i := 1 upto 30 write ("{" " * 400_000}"); write (i);') == "31"


@pytest.mark.parametrize("on", ["reference", "machine"])
def test_an_enormous_array_is_a_limit(on):
    types = "a : array [9223372036854775807] of int; b : array [9223372036854775807] of a;"
    text = f"program t types {types} begin procedure main variables v : b; begin v := v; end end"
    assert semwb.run(semwb.parse(text, "kize"), on=on).summary == "limit: memory"


@pytest.mark.parametrize(
    "body", ["1 if (bump ()) then goto 1;", "1 i := 0; goto 1;", "for j := 1 upto 2 j := 0;"]
)
def test_endless_loops_take_constant_space(body):
    endless = program(f"i := 0; {body}")
    semwb.run(endless, steps=10)
    tracemalloc.start()
    outcome = semwb.run(endless, steps=50_000)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert (outcome.summary, peak < 500_000) == ("limit: steps", True)
