"""Which pass a difference is put down to."""

import json
import shlex

import pytest

import semwb

NORMALISE, CONVERT = "1-normalise.pass", "2-convert.pass"
SWAPPED = NORMALISE, "anf`z <- x - y; k`", "anf`z <- y - x; k`"
REVERSED = CONVERT, "0, j |- ys ~> i", "0, j |- ys[::-1] ~> i"
UNCAPTURED = CONVERT, "sorted(free(k) - {x})", "sorted(free(k) - {x})[:1]"
STUCK = NORMALISE, "where y = ren[x]", "where y = ren[x]\n  where x != 'b'"
MISCOMPILED = "closures/compiler.py", "op.left, op.right", "op.right, op.left"
CAPTURE = "let a = 10 in let b = 3 in (fun x: int => a - b) 1"


def blamed(folder, text=CAPTURE, **options):
    [comparison] = semwb.diff(semwb.parse(text, folder), **options).comparisons
    return comparison.verdict, comparison.guilty_pass, comparison.blame and comparison.blame.misdeed


@pytest.mark.parametrize(
    ("edits", "expected"),
    [
        ([], ("agree", None, None)),
        ([SWAPPED], ("differ", "normalise", "behaves differently")),
        ([REVERSED], ("differ", "convert", "behaves differently")),
        ([UNCAPTURED], ("defect", "convert", "ill formed")),
        ([STUCK], ("defect", "normalise", "fails")),
        ([MISCOMPILED], ("differ", "registers", "miscompiled")),
        ([SWAPPED, UNCAPTURED], ("differ", "normalise", "behaves differently")),
    ],
)
def test_the_first_wrong_pass_is_named(pipeline, edits, expected):
    assert blamed(pipeline(*edits)) == expected


def test_two_bugs_that_cancel_are_found_between_the_ends(pipeline):
    folder = pipeline(SWAPPED, MISCOMPILED)
    assert semwb.fuzz(folder, 30, audit=0, vary=False).verdict == "agree"
    [finding] = semwb.fuzz(folder, 30, stop_after=1, vary=False).findings
    assert finding.comparison.guilty_pass == "normalise" and finding.comparison.blame.is_hidden


@pytest.mark.parametrize(
    "output", ["anf.Program(e)", "anf.Program([k])", "anf.Program(anf.Const(1))", "k", "None"]
)
def test_a_later_pass_is_not_blamed_for_what_is_no_program(pipeline, output):
    folder = pipeline((NORMALISE, "==> anf.Program(k)", f"==> {output}"))
    assert blamed(folder) == ("defect", "normalise", "ill formed")
    with pytest.raises(semwb.Rejected, match="output of pass normalise is ill formed"):
        semwb.compile(semwb.parse(CAPTURE, folder))


def test_a_token_of_the_wrong_type_is_ill_formed(pipeline):
    folder = pipeline((NORMALISE, "anf`z <- n; k`", "Bind(z, Const(str(n)), k)"))
    assert blamed(folder, "1") == ("defect", "normalise", "ill formed")


def undefined_if_negative(rules, operands):
    test = f"  where {operands[0]} >= {operands[1]} or raise Undefined('negative')\n"
    return {
        "passes.rules": (rules, "  env |- b => n\n", f"  env |- b => n\n{test}"),
        "anf/anf.rules": (rules, "rule Minus\n", f"rule Minus\n{test}"),
    }[rules]


def test_undefined_behaviour_in_the_source_excuses_the_passes(pipeline):
    stuck = "anf/anf.rules", "rule Minus\n", "rule Minus\n  where env[x] >= env[y]\n"
    folder = pipeline(undefined_if_negative("passes.rules", "mn"), stuck)
    assert blamed(folder, "1 - 2") == ("undecided", None, None)


def test_undefined_behaviour_that_a_pass_brings_in_is_its_bug(pipeline):
    folder = pipeline(undefined_if_negative("anf/anf.rules", ["env[x]", "env[y]"]))
    assert blamed(folder, "1 - 2") == ("differ", "normalise", "behaves differently")


SLOW = "anf/anf.rules", "rule Const\n", "rule Const\n  for i in range(10**6): where True\n"
QUICK = "closures/closures.rules", "", "replace rule Const\n ---\n env |- `n` => n\n"


def test_a_limit_of_an_intermediate_language_is_no_difference(pipeline):
    assert blamed(pipeline(SLOW)) == ("agree", None, None)
    alone = semwb.language(pipeline(SLOW)).for_pass("normalise")
    assert blamed(alone) == ("undecided", None, None)


def test_a_pass_whose_output_was_not_run_to_an_end_stays_under_suspicion(pipeline):
    report = semwb.diff(semwb.parse(CAPTURE, pipeline(SLOW, QUICK, REVERSED)))
    assert report.comparisons[0].blame.unjudged == ("normalise",)
    assert "or else normalise is" in semwb.describe(report)


def test_shrinking_keeps_the_same_pass_guilty(pipeline):
    """Most smaller programs would show the other bug."""
    zero = NORMALISE, "anf`z <- n; k`", "Bind(z, Const(n or 1), k)"
    finding = semwb.reduce(semwb.diff(semwb.parse(CAPTURE, pipeline(zero, REVERSED))))
    assert finding.comparison.guilty_pass == "convert"
    assert (
        finding.comparison.blame.before == semwb.translate(finding.program, "normalise").source[:-1]
    )


def test_fuzz_names_the_passes_and_the_guilty_one_and_its_replay_does_too(cli, pipeline):
    ran = cli("fuzz", pipeline(REVERSED), "--stop-after", "1", "--json", "--jobs", "2")
    report = json.loads(ran.out)
    [finding] = report["findings"]
    assert (ran.status, report["passes"], finding["pass"]) == (
        1,
        ["normalise", "convert"],
        "convert",
    )
    assert "fn " in finding["blame"]["before"] and "clo[" in finding["blame"]["after"]
    again = cli(*shlex.split(finding["replay"])[1:])
    assert again.status == 1 and "pass convert is to blame" in again.out


def test_one_pass_is_tested_on_programs_of_its_own_language(cli, pipeline):
    """The earlier pass makes all names different, so only anf's own programs show this bug."""
    folder = pipeline((CONVERT, "free(k) - {x}", "free(k) - {x} | (free(k) & {x} & {'x', 'y'})"))
    assert semwb.fuzz(folder, 60, vary=False).verdict == "agree"
    ran = cli("fuzz", folder, "--pass", "convert", "--stop-after", "1", "--json", "--no-vary")
    report = json.loads(ran.out)
    [finding] = report["findings"]
    assert (report["language"], report["passes"], finding["pass"]) == (
        "anf",
        ["convert"],
        "convert",
    )
    assert finding["path"].endswith(".anf") and cli(*shlex.split(finding["replay"])[1:]).status == 1


def test_one_pass_also_gets_what_the_earlier_passes_make(pipeline):
    only_made = CONVERT, "0, j |- ys ~> i", "int(x[0] == 't' and x[1:].isdigit()), j |- ys ~> i"
    alone = semwb.language(pipeline(only_made)).for_pass("convert")
    assert semwb.fuzz(alone, 20, vary=False, shrink=False).disagreements


def test_one_pass_is_not_blamed_for_an_earlier_one(pipeline):
    unbound = NORMALISE, "anf`z <- y; k`", "anf`z <- x; k`"
    alone = semwb.language(pipeline(unbound)).for_pass("convert")
    assert semwb.fuzz(alone, 40, vary=False).verdict == "agree"


def test_a_rule_of_a_pass_that_no_program_reaches_is_reported(pipeline):
    rare = CONVERT, "", "rule C-Rare\n where n < 0\n ---\n Const(n) ~> Const(n)\n"
    assert "convert.C-Rare" in semwb.fuzz(pipeline(rare), 30, vary=False).unreached_rules


def test_exhaust_blames_the_pass(pipeline):
    finding = semwb.exhaust(pipeline(SWAPPED), 4).finding
    assert (finding.program.source, finding.comparison.guilty_pass) == ("0 - 1\n", "normalise")


def test_mutate_plants_bugs_in_the_passes_and_leaves_none_behind(pipeline):
    folder = pipeline()
    report = semwb.mutate(folder, 30, only="pass convert")
    assert report.killed >= 3 and {result.part for result in report.results} == {"passes"}
    assert blamed(folder) == ("agree", None, None)


def test_a_property_states_that_a_pass_preserves_types(cli, pipeline):
    folder = pipeline(UNCAPTURED)
    ran = cli("test", folder, "--programs", "200", "--json")
    normalise, convert = json.loads(ran.out)["properties"]
    assert (normalise["verdict"], convert["verdict"]) == ("holds", "fails")
    assert "is not declared" in convert["counterexample"]["detail"]
    assert cli(*shlex.split(convert["counterexample"]["replay"])[1:]).status == 1


def test_a_pass_that_gets_stuck_refutes_its_property(pipeline):
    folder = pipeline((NORMALISE, "where y = ren[x]", "where y = ren[x]\n  where False"))
    [result] = semwb.test(folder, 50, properties="Normalise-Types").results
    assert "rule N-Var: this side condition is false" in result.counterexample.explanation.detail


def test_passes_need_no_machine(pipeline):
    folder = pipeline(REVERSED)
    (folder / "closures/compiler.py").unlink()
    assert blamed(folder) == ("differ", "convert", "behaves differently")


def test_compile_prints_the_program_after_a_pass(cli, write, pipeline):
    folder, file = pipeline(), write("one.passes", CAPTURE)
    assert cli("compile", file, "--lang", folder, "--after", "convert", "-o", "two").status == 0
    assert cli("run", "two", "--lang", folder / "closures") == (0, "7\n", "")
    ran = cli("compile", file, "--lang", folder, "--after", "convet")
    assert ran.status == 2 and "'convert'" in ran.err


def test_a_name_that_its_terminal_cannot_spell_is_ill_formed(pipeline):
    folder = pipeline((NORMALISE, "  fresh z\n", '  where z = "Not a name"\n'))
    assert blamed(folder, "1") == ("defect", "normalise", "ill formed")


def test_a_keyword_of_the_next_language_may_be_a_name_in_a_tree(pipeline):
    folder = pipeline((NORMALISE, "  fresh z\n", '  where z = "out"\n'))
    assert blamed(folder, "1") == ("agree", None, None)


def test_a_counterexample_shows_a_node_that_both_languages_name_alike(pipeline):
    renamed = "anf/anf.lark", "program(body)", "program(block)"
    whole = "property P\n given p valid done\n p ==> q\n ---\n where q is None\n"
    edits = (NORMALISE, "", whole), ("closures/compiler.py", "program.body", "program.block")
    [result] = semwb.test(pipeline(renamed, *edits), 5, properties="P").results
    assert result.counterexample.explanation.values["q"].startswith("t1 <- 0")
