"""Languages that are stated as differences, and passes that extensions add or change."""

import attrs
import pytest

import semwb
from semantics.syntax.removals import after_removals
from semantics.syntax.tree import rebuilt
from semantics.text.source import Source
from semwb.kit import pass_of

NEGATION = {
    "neg/neg.lark": '%extend ?atom: "neg" "(" term ")" -> neg(operand)\n',
    "neg/neg.rules": """extends "../passes"
rule T-Neg
  tenv |- e : `int`
  ---
  tenv |- `neg(e)` : `int`
rule Neg
  env |- e => n
  ---
  env |- `neg(e)` => -n
""",
}
NEGATING = """extend pass normalise
rule N-Neg
  ren, z, k |- `0 - e` ~> j
  ---
  ren, z, k |- `neg(e)` ~> j
"""
FOLDING = """pass fold before normalise under -O
phrases a, b: term
judgment fold   phrase ~> phrase
rule Fold
  a ~> Num(m)
  b ~> Num(n)
  ---
  `a - b` ~> Num(%s)
"""


def verdict(language, text, **options):
    [comparison] = semwb.diff(semwb.parse(text, language), **options).comparisons
    return comparison.verdict, comparison.guilty_pass


@pytest.fixture
def negation(pipeline, write, tmp_path):
    pipeline()
    for name, text in NEGATION.items():
        write(name, text)
    return tmp_path / "neg"


def test_an_extension_must_give_a_pass_a_rule_for_its_node(negation):
    [first] = semwb.check(negation)
    assert "pass normalise has no rule for Neg" in first.message
    assert "extend pass normalise" in first.hint


def test_an_extension_adds_its_rule_to_a_pass_by_name(negation):
    (negation / "normalise.pass").write_text(NEGATING)
    report = semwb.fuzz(negation, 60)
    assert (report.verdict, report.unreached_rules) == ("agree", [])
    assert "rule N-Neg" not in semwb.rules(negation.parent / "passes")


def test_an_extension_replaces_a_rule_of_a_pass_in_python(pipeline):
    base = semwb.language(pipeline())
    rule = "extend pass normalise\nreplace rule N-Num\n ---\n ren, z, k |- `n` ~> anf`z <- 0; k`"
    assert verdict(base.extend("zero", passes=[pass_of(rule)]), "1") == ("differ", "normalise")
    assert verdict(base, "1") == ("agree", None)


@pytest.mark.parametrize(("result", "expected"), [("m - n", "agree"), ("m + n", "differ")])
def test_an_optimisation_runs_only_under_the_flag(pipeline, result, expected):
    language = semwb.language(pipeline()).extend("quick", passes=[pass_of(FOLDING % result)])
    assert verdict(language, "5 - 3") == ("agree", None)
    assert verdict(language, "5 - 3", optimize=True)[0] == expected
    assert semwb.fuzz(language, 1, optimize=True).passes == ["fold", "normalise", "convert"]


def test_a_pass_may_be_a_python_function(pipeline):
    def swap_branches(tree):
        def swapped(node):
            is_branch = type(node).__name__ == "Branch"
            return (
                attrs.evolve(node, then=node.otherwise, otherwise=node.then) if is_branch else node
            )

        return rebuilt(tree, swapped)

    base = semwb.language(pipeline())
    language = base.extend("swapped", passes=[pass_of(swap_branches, after="normalise")])
    assert verdict(language, "5 - 3") == ("agree", None)
    assert verdict(language, "if 0 then 1 else 2") == ("differ", "swap-branches")
    crashing = base.extend("crash", passes=[pass_of(lambda tree: 1 // 0, name="crash")])
    assert verdict(crashing, "1") == ("defect", "crash")


def test_the_next_language_may_have_passes_of_its_own(negation):
    desugar = """pass desugar to core = "../passes"
phrases e, a: term
judgment desugar   phrase ~> phrase
rule Neg
  e ~> a
  ---
  `neg(e)` ~> core`0 - a`
"""
    (negation / "desugar.pass").write_text(desugar)
    rules = negation / "neg.rules"
    rules.write_text(rules.read_text().replace("extends", "differs from"))
    report = semwb.fuzz(negation, 40, vary=False)
    assert (report.verdict, report.passes) == ("agree", ["desugar", "normalise", "convert"])
    assert semwb.translate(semwb.parse("neg(1)", negation), "convert").language.name == "closures"


UNLESS = '%extend command: "unless" condition "do" command -> unless(test, body)'
UNLESS_RULE = "rule Unless\n env |- If(Not(b), c) ==> done\n ---\n env |- Unless(b, c) ==> done"
DESUGAR = """pass desugar to epl
judgment desugar   phrase ~> phrase
rule Unless
  c ~> d
  ---
  Unless(b, c) ~> If(%s, d)
"""


@pytest.mark.parametrize(("test", "expected"), [("Not(b)", None), ("b", "desugar")])
def test_a_bundled_language_can_be_the_next_one(test, expected):
    passes = [pass_of(DESUGAR % test)]
    language = semwb.language("epl").extend("u", grammar=UNLESS, rules=UNLESS_RULE, passes=passes)
    report = semwb.fuzz(language, 60, stop_after=1, shrink=False)
    assert [each.comparison.guilty_pass for each in report.findings] == [expected] * bool(expected)


DROPS_77 = "pass p\njudgment p  phrase ~> phrase\nrule A\n ---\n Add(a, Number(77)) ~> a"


def test_induction_proves_nothing_of_a_compiler_with_passes(needs):
    """It reads only the clauses, so it would prove the compiler that comes after a wrong pass."""
    needs("the extra semwb[prove]", modules=["z3"])
    language = semwb.language("epl").extend("wrong", passes=[pass_of(DROPS_77)])
    assert "has passes" in semwb.prove_all(language).refusal
    loop = semwb.parse("in/out x; while x < 9 do x := x + 77.", language)
    assert semwb.prove(loop).counterexample


def test_no_symbolic_number_goes_through_a_pass(needs):
    needs("the extra semwb[prove]", modules=["z3"])
    language = semwb.language("expr").extend("wrong", passes=[pass_of(DROPS_77)])
    with pytest.raises(semwb.Rejected, match="without free names"):
        semwb.prove(semwb.parse("1 + x", language, free=True))


def test_a_removed_production_neither_parses_nor_is_generated(pipeline):
    closures = semwb.language(pipeline() / "closures")
    with pytest.raises(semwb.Rejected):
        semwb.parse("f <- fn x: int { ret x }; y <- 1; ret y", closures)
    assert "Fn" not in closures.constructors and "fn x" not in semwb.rules(closures)
    assert semwb.fuzz(closures, 40).verdict == "agree"


def test_a_difference_from_the_source_has_none_of_its_passes(pipeline):
    """Its `sub` is declared again with other parts, and the source's passes lead to it."""
    folder = pipeline(
        (
            "flat/flat.lark",
            "",
            '%remove sub\n%extend ?difference: atom "-" atom -> sub(left, right)',
        ),
        ("flat/flat.rules", "", 'differs from ".."\n'),
        ("0-flatten.pass", "", "pass flatten to flat\njudgment flatten  phrase ~> phrase\n"),
    )
    flat = semwb.language(folder / "flat")
    assert (flat.passes, dict(flat.targets), flat.suffixes) == ((), {}, (".flat",))
    with pytest.raises(semwb.Rejected):
        semwb.parse("3 - 2 - 1", flat)
    assert verdict(folder, "3 - 2 - 1") == ("agree", None)


@pytest.mark.parametrize(
    ("removed", "expected"),
    [
        ("a", '?x: "b" ("|" | y) -> b(p) | "c" -> c() y(n): N'),
        ("b", '?x: "a" -> a() | "c" -> c() y(n): N'),
        ("a, b", '?x: "c" -> c() y(n): N'),
        ("c, y", '?x: "a" -> a() | "b" ("|" | y) -> b(p)'),
        ("a, b, c", "y(n): N"),
    ],
)
def test_remove_blanks_just_its_productions(removed, expected):
    base = Source("base", '?x: "a" -> a()\n  | "b" ("|" | y) -> b(p) | "c" -> c()\ny(n): N\n')
    (after, own), _ = after_removals([base], [Source("own", f"%remove {removed}")])
    assert " ".join(after.text.split()) == expected and not own.text.strip()
    assert (len(after.text), after.text.count("\n")) == (len(base.text), 3)


def test_removing_what_is_not_there_is_refused(pipeline):
    [first] = semwb.check(pipeline(("closures/closures.lark", "%remove fn", "%remove fun")))
    assert (first.span.text, first.hint) == ("fun", "did you mean 'fn'?")


def test_a_production_of_a_bundled_language_can_be_removed():
    language = semwb.language("epl").extend("straight", grammar="%remove while")
    with pytest.raises(semwb.Rejected):
        semwb.parse("in/out x; while x < 1 do x := 1.", language)
    assert semwb.fuzz(language, 30, vary=False).verdict == "agree"


def test_what_else_mentions_a_removed_node_is_pointed_out(pipeline):
    [first] = semwb.check(pipeline(("anf/anf.rules", "", "form value = `fn x: s { k }`\n")))
    assert "closures has no Fn" in first.hint


def test_a_base_needs_its_quotes(pipeline):
    [first] = semwb.check(pipeline(("closures/closures.rules", '"../anf"', "../anf")))
    assert "double quotes" in first.message
