"""Static rules, backwards."""

import collections
import statistics

import pytest
from hypothesis import HealthCheck, given, settings

import semwb
from semantics.backwards.usage import usage
from semantics.definition.review import review
from semantics.runtime.choices import Seeded, Simplest
from semantics.syntax.tree import children, size, walk
from semantics.text.diagnostics import SemwbWarning
from semwb.kit import Language
from semwb.testing import programs

SCOPES = {
    "Lam": {"body": ["name"]},
    "Rec": {"body": ["function", "name"]},
    "Let": {"body": ["name"]},
    "Case": {"left": ["x"], "right": ["y"]},
    "Match": {"other": ["x", "y"]},
}


@pytest.fixture(scope="module")
def trees(sample):
    return [sample.generate(Seeded(seed))[0] for seed in range(200)]


def test_the_samples_programs_are_large_well_typed_and_end(sample, trees):
    texts = [sample.show(tree) for tree in trees]
    endings = [semwb.run(semwb.parse(text, sample), steps=30_000).ending for text in texts]
    assert statistics.fmean(map(size, trees)) >= 80
    assert endings.count("normal") >= 90 and set(endings) <= {"normal", "limit"}


def binders(e, scope, found):
    """Count binders and their uses straight from the tree."""
    if type(e).__name__ == "Var":
        scope[e.name].append(e)
    for field in e.__match_args__:
        new = {getattr(e, f): [] for f in SCOPES.get(type(e).__name__, {}).get(field, [])}
        found += new.values()
        if (part := getattr(e, field)) in children(e):
            binders(part, scope | new, found)
    return found


def test_binders_are_used_and_functions_called(sample, trees):
    found, uses = usage(sample.theory, trees), [u for t in trees for u in binders(t, {}, [])]
    assert (found.binders, found.used) == (len(uses), sum(map(bool, uses)))
    assert found.used >= 0.4 * found.binders and found.called >= 0.6 * found.functions > 50


def test_calls_are_counted(sample):
    text = "let f = fun x: int => 1 in let g = f in let h = f in g(2)"
    found = usage(sample.theory, [sample.parse(text)])
    assert (found.binders, found.used, found.functions, found.called) == (4, 2, 3, 1)


def test_zeros_give_a_small_program_and_hypothesis_draws_some(sample):
    assert size(sample.check(sample.generate(Simplest())[0])) < 10

    @settings(
        max_examples=10,
        database=None,
        derandomize=True,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(programs(sample))
    def well_typed(program):
        sample.check(sample.parse(program.source))

    well_typed()


GRAMMAR = """
start: routine+ "in" e                              -> program(*routines, main)
routine(name, parameters, result, body): "def" NAME "(" parameters ")" type "=" e
parameters: (parameter ("," parameter)*)?
parameter(name, type): NAME type
?type: "int" -> int() | "real" -> real()
?e: a | e "+" a                                     -> add(left, right)
?a: NUMBER -> num(value) | "pi" -> pi() | NAME -> var(name) | "(" e ")"
  | "call" NAME "(" (e ("," e)*)? ")"               -> call(name, *arguments)
NAME: /[a-z]+/
NUMBER: /[0-9]+/
%ignore /\\s+/
"""
RULES = """
static judgment check    program valid done
static judgment routine  fs |- routine ok done
static judgment type     fs, env |- expression : type
rule Program
  where len({r.name for r in rs}) == len(rs)
  where fs = {r.name: ([p.type for p in r.parameters], r.result) for r in rs}
  for r in rs: fs |- r ok done
  fs, {} |- e : t
  ---
  Program(rs, e) valid done
rule Routine
  fs, {p.name: p.type for p in ps} |- e : t
  ---
  fs |- Routine(f, ps, t, e) ok done
rule Num
  ---
  fs, env |- Num(n) : Int()
rule Pi
  ---
  fs, env |- Pi() : Real()
rule Var
  where t = env[x]
  ---
  fs, env |- Var(x) : t
rule Call
  where (ts, t) = fs[f]
  where len(es) == len(ts)
  for e, s in zip(es, ts): fs, env |- e : s
  ---
  fs, env |- Call(f, es) : t
rule Add
  fs, env |- a : s
  fs, env |- b : u
  where (s, u, t) in [(Int(), Int(), Int()), (Int(), Real(), Real()), (Real(), Real(), Real())]
  ---
  fs, env |- Add(a, b) : t
"""


def test_declarations_that_see_each_other_tables_and_lists():
    language, made = Language(name="routines", grammar=GRAMMAR, rules=RULES), collections.Counter()
    for seed in range(20):
        tree = language.check(language.parse(language.show(language.generate(Seeded(seed))[0])))
        for at, routine in enumerate(tree.routines):
            earlier = [other.name for other in tree.routines[:at]]
            calls = [e for e in walk(routine.body) if type(e).__name__ == "Call"]
            made.update("calls" if call.name in earlier else "recursive calls" for call in calls)
            made["long calls"] += sum(len(call.arguments) > 1 for call in calls)
        made.update(type(e).__name__ for e in walk(tree))
    assert min(made[each] for each in ("calls", "long calls", "Var", "Add", "Pi")) >= 10
    assert 0 < made["recursive calls"] < made["calls"]


def test_a_rule_that_runs_badly_backwards_is_named(root):
    with pytest.warns(SemwbWarning, match="rule S-Statement cannot be run backwards well"):
        review(semwb.language(root / "examples/lox"))


def test_in_a_calculus_such_a_rule_is_run_forwards():
    table = RULES[RULES.index("  where (s, u, t)") :]
    rules = RULES.replace(table, "  ---\n  fs, env |- Add(a, b) : (s if s == u else Real())")
    language = Language(name="routines", grammar=GRAMMAR, rules=rules)
    assert not list(language.generator.weaknesses())
    trees = [language.generate(Seeded(seed))[0] for seed in range(5)]
    assert any(type(e).__name__ == "Add" for tree in trees for e in walk(language.check(tree)))


def test_rules_that_nothing_meets_give_an_error():
    rules = RULES.replace("  fs, {} |- e : t\n", "  fs, {} |- e : 'none'\n")
    with pytest.raises(semwb.Rejected, match="gave no program"):
        Language(name="routines", grammar=GRAMMAR, rules=rules).generate(Seeded(0))


def test_hints():
    hints = """
        weight Pi 0
        draw NUMBER = 7
        draw Routine.name = choices.pick(["p", "q"])
        draw size = 20
    """
    language = Language(name="routines", grammar=GRAMMAR, rules=RULES + hints)
    nodes = [e for seed in range(10) for e in walk(language.generate(Seeded(seed))[0])]
    of = {name: [e for e in nodes if type(e).__name__ == name] for name in ("Pi", "Num", "Routine")}
    assert not of["Pi"] and {e.value for e in of["Num"]} == {7}
    assert {e.name for e in of["Routine"]} == {"p", "q"}


def test_a_template_fills_the_holes_of_a_declaration():
    template = """
        weight Plain 0
        generate rule Adding
          fs, {} |- e : t
          ---
          fs |- Routine(f, ps, t, Add(e, e)) ok done
    """
    rules = RULES.replace("rule Routine", "rule Plain") + template
    language = Language(name="routines", grammar=GRAMMAR, rules=rules)
    bodies = [r.body for seed in range(5) for r in language.generate(Seeded(seed))[0].routines]
    assert all(body.left == body.right for body in bodies)


def test_parameters_are_drawn_for_the_types_of_a_goal():
    grammar = """
        start: e                                        -> program(e)
        ?e: NAME -> var(name) | "unit" -> unit() | "fun" parameter* "." e -> lam(*parameters, e)
        parameter(name, type): NAME ":" t
        ?t: "one" -> one() | "(" t* "->" t ")"          -> arrow(*arguments, result)
        NAME: /[a-z]+/
        %ignore /\\s+/
    """
    rules = """
        static judgment check  program valid done
        static judgment type   env |- e : t
        rule P
          {} |- e : `(one (one -> one) (-> one) -> one)`
          ---
          Program(e) valid done
        rule Unit
          ---
          env |- `unit` : `one`
        rule Lam
          where ts = [p.type for p in ps]
          {p.name: p.type for p in ps} |- e : t
          ---
          env |- Lam(ps, e) : Arrow(ts, t)
    """
    language = Language(name="lists", grammar=grammar, rules=rules)
    assert len(language.generate(Seeded(0))[0].e.parameters) == 3


def test_a_program_that_has_no_text_is_drawn_again():
    grammar = """
        start: s*                   -> program(*body)
        ?s: "x" -> x() | "if" s     -> if(then) greedy
          | "if" s "else" s         -> if_else(then, otherwise)
        %ignore /\\s+/
    """
    language = Language(name="dangling", grammar=grammar, rules="judgment step  s --> s")
    trees = [language.generate(Seeded(seed))[0] for seed in range(20)]
    assert all(map(language.reads_back, trees)) and "IfElse" in repr(trees)


def test_an_entry_that_is_taken_apart_at_once():
    rules = RULES.replace("{p.name: p.type for", "{p.name: p for").replace("env[x]", "env[x].type")
    language = Language(name="routines", grammar=GRAMMAR, rules=rules)
    assert "Var(" in repr([language.generate(Seeded(seed))[0] for seed in range(5)])
    with pytest.raises(semwb.Rejected, match="does not hold"):
        semwb.parse("def f() int = x in 1", language)
