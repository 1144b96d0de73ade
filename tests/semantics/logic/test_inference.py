"""`open type`, against an algorithm W that shares nothing with it, and `equal up to renaming`."""

import itertools
import random
import re
from pathlib import Path

import pytest

import semwb
from proofs.properties import tester
from proofs.properties.deciding import decide
from semwb.kit import Language

CALCULI = Path(__file__).parents[3] / "examples/calculi"
ML = semwb.language(CALCULI / "ml")
SHAPES = {
    "lam": "(fun {} => {})",
    "let": "(let {} = {} in {})",
    "app": "({} {})",
    "pair": "({}, {})",
    "fst": "(fst {})",
    "ref": "(ref {})",
    "get": "(!{})",
    "if": "(if {} then {} else {})",
}


def term(rng, names, depth):
    if not depth or rng.random() < 0.15:
        return rng.choice([*names, *names, "0", "true"])
    tag, name = rng.choice([*SHAPES, "lam", "lam", "let", "let", "app"]), rng.choice("xyz")
    if tag == "lam":
        return tag, name, term(rng, [*names, name], depth - 1)
    if tag == "let":
        return tag, name, term(rng, names, depth - 1), term(rng, [*names, name], depth - 1)
    return tag, *[term(rng, names, depth - 1) for _ in range(SHAPES[tag].count("{}"))]


def text(e):
    return e if isinstance(e, str) else SHAPES[e[0]].format(*map(text, e[1:]))


def is_value(e):
    return isinstance(e, str) or e[0] == "lam" or (e[0] == "pair" and all(map(is_value, e[1:])))


class W:
    """A type is a number, for a variable, or a tuple of a constructor and its parts."""

    def __init__(self):
        self.substitution, self.new = {}, itertools.count().__next__

    def applied(self, t, substitution):
        if isinstance(t, tuple):
            return t[0], *[self.applied(part, substitution) for part in t[1:]]
        return self.applied(substitution[t], substitution) if t in substitution else t

    def free(self, t):
        t = self.applied(t, self.substitution)
        return set().union(*map(self.free, t[1:])) if isinstance(t, tuple) else {t}

    def unify(self, s, t):
        s, t = (self.applied(each, self.substitution) for each in (s, t))
        if isinstance(s, tuple) and isinstance(t, tuple):
            if s[0] != t[0]:
                raise TypeError
            for pair in zip(s[1:], t[1:], strict=True):
                self.unify(*pair)
        elif s != t:
            variable, other = (t, s) if isinstance(s, tuple) else (s, t)
            if variable in self.free(other):
                raise TypeError
            self.substitution[variable] = other

    def infer(self, env, e):
        a, b = self.new(), self.new()
        match e:
            case "0" | "true":
                return ("Int",) if e == "0" else ("Bool",)
            case str():
                return self.applied(env[e][1], {each: self.new() for each in env[e][0]})
            case "lam", x, body:
                return "Arrow", a, self.infer(env | {x: ((), a)}, body)
            case "let", x, value, body:
                t = self.applied(self.infer(env, value), self.substitution)
                fixed = set().union(*[self.free(s) - set(own) for own, s in env.values()])
                own = self.free(t) - fixed if is_value(value) else ()
                return self.infer(env | {x: (own, t)}, body)
        *needed, result = {
            "app": [("Arrow", a, b), a, b],
            "pair": [a, b, ("Times", a, b)],
            "fst": [("Times", a, b), a],
            "ref": [a, ("Ref", a)],
            "get": [("Ref", a), a],
            "if": [("Bool",), a, a, a],
        }[e[0]]
        for part, t in zip(e[1:], needed, strict=True):
            self.unify(self.infer(env, part), t)
        return result


def by_w(e):
    def written(t):
        if isinstance(t, tuple):
            return f"{t[0]}({', '.join(map(written, t[1:]))})"
        return "'" + names.setdefault(t, chr(ord("a") + len(names)))

    w, names = W(), {}
    try:
        return [written(w.applied(w.infer({}, e), w.substitution))]
    except TypeError:
        return []


def test_inference_gives_the_types_of_algorithm_w():
    rng, found = random.Random(0), []
    for _ in range(1500):
        e = term(rng, [], rng.choice((2, 3, 4)))
        types = ML.theory.results("type", [{}], ML.parse(text(e)).body)
        found.append([re.sub(r'TypeVariable\("(.*?)"\)', r"\1", repr(t)) for t in types])
        assert found[-1] == by_w(e), text(e)
    assert 300 < found.count([]) < 1200 and sum("'b" in "".join(t) for t in found) > 50


def errors(program, language=ML):
    try:
        semwb.parse(program, language)
    except semwb.Rejected as rejected:
        return [each.message for each in rejected.diagnostics]
    return []


@pytest.mark.parametrize(
    "program, messages",
    [
        ("let id = fun x => x in (id 1, id true)", []),
        ("fun x => x x", ["the type of this is 'a -> 'b, but 'a is needed"]),
        ("succ y", ["'y' is not declared"]),
        ("succ (fun x => fun y => x)", ["the type of this is 'a -> 'b -> 'a, but int is needed"]),
        ("let x = ref 1 in " * 40 + "succ true", ["the type of this is bool, but int is needed"]),
    ],
)
def test_errors_are_worded_in_the_syntax_of_the_language(program, messages):
    assert errors(program) == messages


def changed(name, *edits):
    [grammar], [rules] = (CALCULI / name).glob("*.lark"), (CALCULI / name).glob("*.rules")
    source = rules.read_text("utf-8")
    for old, new in edits:
        assert old in source
        source = source.replace(old, new)
    return Language(name=name, grammar=grammar.read_text("utf-8"), rules=source).validate()


@pytest.mark.parametrize(
    "condition",
    ["where t in (`int`, `bool`)", "where isinstance(t, (Int, Bool))", "where len(str(t)) < 6"],
)
def test_a_side_condition_waits_until_its_type_is_known(condition):
    old = "  tenv |- e : `int`\n  ------------------------\n  tenv |- `succ e` : `int`"
    language = changed(
        "ml", (old, f"  tenv |- e : t\n  {condition}\n  ---\n  tenv |- `succ e` : t")
    )
    for good in ("(fun x => succ x) true", "(fun x => succ x) 1", "fun x => succ x"):
        assert not errors(good, language)
    for bad in ("(fun x => succ x) (1, 1)", "let f = fun x => succ x in f (1, 1)"):
        assert errors(bad, language)


def test_a_type_is_preserved_if_the_new_one_is_more_general():
    claim = "property Kept\n given {} |- e : t\n where not value(e)\n e --> b\n ---\n {} |- b : t\n"
    language = changed("ml", ("property Soundness", f"{claim}\nproperty Soundness"))
    general, special = "(fun x => x : int -> int)", "fst (fun x => x, fun x => succ x)"
    broken = changed(
        "ml",
        ("property Soundness", f"{claim}\nproperty Soundness"),
        ("`fst (v, w)` ~> v", "`fst (v, w)` ~> w"),
    )

    def standing(definition, source):
        cases = tester.Tester(definition, "Kept").cases
        return decide(cases, cases.parse(source)).standing

    assert (standing(language, general), standing(broken, special)) == ("holds", "fails")


def test_types_are_equal_up_to_renaming_only_if_that_is_declared():
    program = "(fun f: forall B. B -> B => f) (Fun A => fun x: A => x)"
    assert not errors(program, changed("system-f"))
    assert errors(program, changed("system-f", ("equal type up to renaming\n", "")))
    assert errors(program.replace("B -> B", "B -> int"), changed("system-f"))


@pytest.mark.parametrize(
    "line, message",
    [
        ("open typ", "no rule or terminal 'typ'"),
        ("open type", "cannot have both"),
        ("equal type up to", "not how 'equal' is written"),
    ],
)
def test_a_sort_that_cannot_be_honoured_is_refused(line, message):
    with pytest.raises(semwb.Rejected, match=re.escape(message)):
        changed("system-f", ("variable Var\n", f"variable Var\n{line}\n"))
