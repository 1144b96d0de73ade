import tracemalloc

import pytest

import semwb
from benchmarks.euler import NeverMarkedDefined, feature_shares, programs_to_differ
from machines.core.markdown import reference
from machines.euler import optimizer
from semantics.syntax.tree import size
from semwb.testing import EquivalenceSuite


class TestEuler(EquivalenceSuite):
    language = "euler"
    seed = 0
    examples = 8
    programs = 150
    least_nodes = 80


class TestOptimizedPlus(TestEuler):
    language = "euler-plus"
    programs = 120
    most_faults = 0.2  # a sample this small strays from the 12% of a long campaign
    options = {"optimize": True}


def result(body, given="", language="euler"):
    """What a block prints and how it faults, once the rules and both compilations agree."""
    program = semwb.parse(f"begin {body} end", language)
    reports = [semwb.diff(program, [given], optimize=optimize) for optimize in (False, True)]
    assert [report.verdict for report in reports] == ["agree", "agree"]
    outcome = reports[0].comparisons[0].reference
    return " ".join(outcome.output.splitlines() + [f"!{outcome.kind}"] * bool(outcome.kind))


def errors(text, language="euler"):
    with pytest.raises(semwb.Rejected) as caught:
        semwb.parse(text, language)
    return caught.value.diagnostics


@pytest.mark.parametrize(
    ("expression", "printed"),
    [
        ("2 ** 3 ** 2", "64"),
        ("-2 ** 2", "-4"),
        ("3 min -4 + 1", "-3"),
        ("~ 1 = 2 and 5", "5"),
        ("[-7] div 2 * 10 + [-7] mod 2", "-31"),
        ("7.9 mod [-2.9]", "1"),
        ("7 div 0.5", "!division by zero"),
        ("1 / 0.0", "!division by zero"),
        ("0 ** 0", "!undefined power"),
        ("0.0 ** 0", "!undefined power"),
        ("0 ** 0.0", "1.0"),
        ("0 ** [-0.5]", "!undefined power"),
        ("[-2] ** 2.0", "!undefined power"),
        ("[-1.0] ** [2 ** 53 + 1]", "-1.0"),
        ("[-1] ** [10 ** 400 + 1]", "-1"),
        ("0 ** [10 ** 400]", "0"),
        ("2 ** [-10 ** 400]", "0"),
        ("1.0E300 * 1.0E300", "!real overflow"),
        ("10.0 ** 400", "!real overflow"),
        ("10 ** 400 * 0.0", "!real overflow"),
        ("10 ** 400 / 10 ** 399", "!real overflow"),
        ("10 ** 400 > 1.0E308", "true"),
        ("2 ** 53 + 1 > 2.0 ** 53", "false"),
        ("-0.0", "0.0"),
        ("-1.0E10", "-1e+10"),
        ("0.0 = -0.0", "true"),
        ("2 ** 100 = 2 ** 100", "true"),
        ("true = 1", "false"),
        ("() = ()", "false"),
        ('"12" + 1', "!not a number"),
        ("true + 1", "!not a number"),
        ("undef < [out 1]", "1 !not a number"),
        ("logical true", "!not a number"),
        ("real 1", "!not a Boolean"),
        ("if 0 then 1 else 2", "!not a Boolean"),
        ('+"a"', "a"),
        ('"say ""(*"""', 'say "(*"'),
        ('1 (* a (* "b *) c *) + (**) 2', "3"),
        ("(1, 2)", "!not printable"),
        ("tail ()", "!empty list"),
        ("list [-1]", "!negative length"),
        ("() & 1", "!not a list"),
        ("'1'", "procedure"),
        ("goto 1", "!not a label"),
        ("in", "undef"),
        ("[¬ 2 ↑ 3 × 2 ÷ 5 ≠ 3 ∧ 1 ≤ 1 ∧ 1 ≥ 2 ∨ Ω] = undef", "true"),
    ],
)
def test_expressions(expression, printed):
    assert result(f"out {expression}") == printed


@pytest.mark.parametrize(
    ("body", "printed"),
    [
        ("new a; a ← 2; out a<-1; out a < -1", "1 false"),
        ("new a; label L; a <- @a; out @a; out L", "reference label"),
        ("new a; a <- (1, 2,); out a[1.9]; out a[0.5]", "1 !bad subscript"),
        ("new a; a <- (1, 2); out a[2.5]", "!bad subscript"),
        ("new a; a <- list [-0.5]; out length a", "0"),
        ("new a; a <- (1); out a[begin a <- (2); 1 end]", "2"),
        ("new f; f <- '1'; out f(f <- '2')", "2"),
        ("new f; f(out 1)", "1 !not a procedure"),
        ("new f; f <- 'formal x; x <- out 1'; f(2)", "1 !not a reference"),
        ("new f; f <- 'formal x; formal x; x'; out f(1, 2, 3); out f(1)", "2 undef"),
        ("label a; new a; new b; new b; b <- 1; out isu a; out b", "true 1"),
        ("label L; label M; out 1 + [goto M]; out 2; L: M: out 3", "3"),
        ("out 1 + [begin label L; 10 * [goto L]; L: 2 end]", "3"),
        ("label L; out isl L; goto L", "true !unplaced label"),
        ("new x; begin label L; x <- L; L: out 1 end; goto x", "1 !dangling label"),
        ("new x; begin label L; L: x <- L end; begin label L; L: goto x end", "!dangling label"),
        ("new f; begin new t; f <- 't' end; begin new u; out f end", "!dangling name"),
        ("new f; new k; begin f <- 'k' end; out f", "!dangling name"),
        ("new f; label L; begin f <- 'L'; goto L end; L: f", "!dangling name"),
        ("new f; new g; g <- 'formal n; 'n''; f <- g(1); f", "!dangling name"),
        ("new f; begin f <- 'formal n; begin new t; t <- n end' end; out f(4)", "4"),
        (
            "new x; new n; label L; n <- 0; L: x <- L; if [out n <- n + 1] < 3 then goto L else 0",
            "1 2 3",
        ),
        (
            "new f; f <- 'formal n; formal up; begin label L;"
            "if n = 0 then goto up else f(n - 1, L); out 0; L: out n end'; f(2)",
            "1 0 2",
        ),
    ],
)
def test_blocks(body, printed):
    assert result(body) == printed


@pytest.mark.parametrize(
    ("body", "printed"),
    [
        ('out implode explode "frog"; out implode (); out implode ("to", "", "ad")', "frog  toad"),
        ('new a; a <- explode ""; out length a', "0"),
        ("explode 1", "!not a symbol"),
        ('implode "a"', "!not a list"),
        ('new a; a <- "a"; implode (@a)', "!not a symbol"),
        ("out while false do 1; out while break do 1", "false true"),
        ("while 1 do break", "!not a Boolean"),
        ("new n; n <- 0; while [n <- n + 1] < 3 do begin new t; out n; 1 + [next] end", "1 2"),
        ("new n; n <- 0; out while [n <- n + 1] > 2 or [next] do break; out n", "true 3"),
        ("new f; out while true do begin f <- 'break'; while true do f; out 0 end", "true"),
        ("new f; while isu f do f <- 'break'; f", "!dangling name"),
        ("new f; label L; while true do (f <- 'f', goto L); L: f", "!dangling name"),
    ],
)
def test_euler_plus(body, printed):
    assert result(body, language="euler-plus") == printed


def test_input_comes_a_character_at_a_time():
    assert result('out in; out in = " "; in; out in', "é \n") == "é true undef"


def test_the_new_words_are_names_in_plain_euler():
    assert result("new while; new next; out next <- 1") == "1"


@pytest.mark.parametrize("side", ["reference", "machine"])
@pytest.mark.parametrize("use", ["x <- 'x'", "x <- L"])
def test_a_dangling_fault_says_what_has_ended(side, use):
    program = semwb.parse(f"begin new x; begin label L; L: {use} end;\ngoto x end", "euler")
    outcome = semwb.run(program, on=side)
    assert "has ended" in outcome.detail and outcome.span.line == (2 if "L" in use else 1)


@pytest.mark.parametrize(
    ("body", "column", "message", "hint"),
    [
        ("1; end", 4, "found 'end'", "none may stand before"),
        ("1; new x; 2 end", 4, "found 'new'", "declarations come first"),
        ("2 * -1 end", 5, "found '-'", "only open a sum"),
        ("1 + if true then 1 else 2 end", 5, "found 'if'", "[brackets]"),
        ("if true then 1 end", 16, "found 'end'", "needs an 'else'"),
        ("new x; x := 1 end", 11, "found '='", "'<-'"),
        ("label L; go to L end", 13, "found 'to'", "'goto'"),
        ("isn 5 end", 5, "expected a name", "only a variable"),
        ("1 < 2 < 3 end", 7, "found '<'", ""),
        ("~ ~ true end", 3, "found '~'", ""),
        ("new f; f(1)(2) end", 12, "found '('", ""),
        ("1E5 end", 2, "found 'E5'", ""),
        ("1. end", 2, "found '.'", ""),
        ("1.0E999 end", 1, "too large", ""),
        ("(* a (* b *) 1 end", 1, "never closed", ""),
        ('out "a\nend', 5, "not closed on its line", ""),
        ("(* é *) new list; 1 end", 13, "expected a name", "reserved word"),
        ("new a_b; 1 end", 6, "'_'", ""),
    ],
)
def test_syntax_errors(body, column, message, hint):
    [error] = errors(f"begin\n{body}")
    assert (error.span.line, error.span.column) == (2, column)
    assert message in error.message and hint in error.hint


def test_static_errors_come_all_at_once():
    text = "begin new count; label L;\nL: cuont;\nL: break;\ncount: begin\nL: 'next' end end"
    found = errors(text, "euler-plus")
    assert [(error.span.line, error.message) for error in found] == [
        (2, "'cuont' is not declared"),
        (3, "the label 'L' is placed twice"),
        (3, "'break' is not inside a 'while'"),
        (4, "'count' is not a label of this block"),
        (5, "'L' is not a label of this block"),
        (5, "'next' is not inside a 'while'"),
    ]
    assert found[0].hint == "did you mean 'count'?"


@pytest.mark.parametrize("side", ["reference", "machine"])
@pytest.mark.parametrize(
    ("body", "limit"),
    [
        ("label L; L: goto L", "steps"),
        ("new f; f <- '1 + f'; f", "steps"),
        ("new a; label L; a <- (1); L: a <- a & a; goto L", "steps"),
        ('new a; a <- "a"; while true do a <- implode (a, a)', "steps"),
        ("new a; label L; a <- 3; L: a <- a * a; goto L", "steps"),
        ("9 ** [9 ** 9]", "number size"),
        ("list [10 ** 30]", "length"),
    ],
)
def test_runaway_programs_reach_a_limit(side, body, limit):
    program = semwb.parse(f"begin {body} end", "euler-plus")
    assert semwb.run(program, on=side, steps=20_000).summary == f"limit: {limit}"


@pytest.mark.parametrize("side", ["reference", "machine"])
def test_loops_take_constant_memory(side):
    def peak(rounds):
        loops = (
            "L: if [n <- n - 1] > 0 then begin goto L end else 0; while [n <- n + 1] < {0} do next"
        )
        text = f"begin new n; label L; n <- {rounds}; {loops.format(rounds)}; out n end"
        program = semwb.parse(text, "euler-plus")
        tracemalloc.start()
        assert semwb.run(program, on=side, jit=False).output == f"{rounds}\n"
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    peak(10)
    assert peak(3000) < 500_000  # a frame kept for each round would take megabytes


@pytest.mark.parametrize(
    ("body", "printed"),
    [
        ("out " + "+".join(["1"] * 10_000), "10000"),
        ("out " + "[" * 2000 + "false" + " and true]" * 2000, "false"),
        ("new x; " + "begin new y; " * 500 + "out x <- 7" + " end" * 500, "7"),
        ("new f; " + "[f <- '" * 500 + "7" + "'] = 0 or f" * 500 + "; out 1", "1"),
    ],
    ids=["sum", "conditions", "blocks", "procedures"],
)
def test_deep_programs(body, printed):
    assert result(body) == printed


def test_generated_programs_go_where_compilers_break():
    shares = feature_shares(100)
    assert len(shares) == 4 and min(shares.values()) >= 0.05, shares


def test_the_books_label_bug_is_found_and_shrunk():
    planted = semwb.language("euler").extend("planted", compiler=NeverMarkedDefined)
    witness = semwb.parse("begin new x; label L; L: x <- L; goto L end", planted)
    assert "label 4,1" in semwb.compile(witness).listing()
    assert semwb.fuzz(planted, 200, seed=1, stop_after=1, verify=False, shrink=False).disagreements
    loop = "L: out y[2]; out isl L; if isu x then begin x <- 1 + 1; goto L end else out x"
    found = semwb.diff(
        semwb.parse(f"begin new x; new y; label L; y <- (1, 2); {loop} end", planted)
    )
    assert size(semwb.reduce(found).program.tree) < size(found.program.tree) - 15


def test_the_harness_sees_a_wrong_optimisation(monkeypatch):
    monkeypatch.setitem(optimizer.PAIRS, ("~", "then"), "then")
    assert programs_to_differ(100) is not None


def test_the_page_lists_the_instructions_of_euler_plus(root):
    rows = reference(semwb.language("euler-plus").target().machine).splitlines()
    page = (root / "docs" / "euler.md").read_text(encoding="utf-8")
    assert [row for row in rows if row not in page] == []
