"""Substitution, against an independent version with de Bruijn indices."""

import random

import pytest

from semwb.kit import Language

GRAMMAR = """
start: e                                            -> program(e)
?e: NAME                                            -> var(name)
  | "(" e e ")"                                     -> app(f, a)
  | "fun" names "." e                               -> lam(names, body)
  | "let" NAME "=" e "in" e                         -> let(name, value, body)
  | "case" NAME "." e "|" NAME "." e "end"          -> case(x, a, y, b)
names: NAME+
NAME: /[a-z]+[0-9]*/
%ignore /\\s+/
"""
RULES = """
phrases e, a, b: e
phrases x, y: NAME
phrases xs: NAME*
variable Var
binder `fun xs. e`: xs in e
binder `let x = a in b`: x in b
binder `case x. a | y. b end`: x in a, y in b
judgment step  e --> e
"""
NAMES = ["a", "a1", "a2", "b", "b1"]


@pytest.fixture(scope="module")
def language():
    return Language(name="binders", grammar=GRAMMAR, rules=RULES).validate()


def term(n, pick, depth):
    def name():
        return pick.choice(NAMES)

    def part():
        return term(n, pick, depth - 1)

    return [
        lambda: n["Var"](name()),
        lambda: n["App"](part(), part()),
        lambda: n["Lam"](tuple(name() for _ in range(pick.randint(1, 3))), part()),
        lambda: n["Let"](name(), part(), part()),
        lambda: n["Case"](name(), part(), name(), part()),
    ][pick.randrange(5) if depth else 0]()


def nameless(e, scope=()):
    match type(e).__name__:
        case "Var":
            return scope.index(e.name) if e.name in scope else e.name
        case "App":
            return "app", nameless(e.f, scope), nameless(e.a, scope)
        case "Lam":
            return f"lam {len(e.names)}", nameless(e.body, (*reversed(e.names), *scope))
        case "Let":
            return "let", nameless(e.value, scope), nameless(e.body, (e.name, *scope))
    return "case", nameless(e.a, (e.x, *scope)), nameless(e.b, (e.y, *scope))


def put(tree, values):
    """Free variables keep their names, so nothing can be captured or needs shifting."""
    if isinstance(tree, tuple):
        return tree[0], *[put(part, values) for part in tree[1:]]
    return values.get(tree, tree)


def free(tree):
    return set().union(*map(free, tree[1:])) if isinstance(tree, tuple) else {tree} - set(range(99))


def test_against_de_bruijn_indices(language):
    binding, pick = language.theory.binding, random.Random(0)
    for _ in range(3000):
        e, v, w = (term(language.nodes, pick, depth) for depth in (4, 2, 1))
        x, y = pick.sample(NAMES, 2)
        assert binding.free(e) == free(nameless(e))
        assert nameless(binding.subst(e, x, v)) == put(nameless(e), {x: nameless(v)})
        both = put(nameless(e), {x: nameless(v), y: nameless(w)})
        assert nameless(binding.subst(e, (x, y), (v, w))) == both


def test_equality_up_to_renaming(language):
    binding, pick = language.theory.binding, random.Random(1)
    terms = [term(language.nodes, pick, 1) for _ in range(120)]
    verdicts = [
        (binding.alpha_equal(a, b), nameless(a) == nameless(b), a == b)
        for a in terms
        for b in terms
    ]
    assert all(ours == theirs for ours, theirs, _ in verdicts) and (True, True, False) in verdicts


def test_a_new_name_is_not_free_in_what_is_put_in(language):
    e, v = (language.parse(text).e for text in ("fun a. c", "(a a1)"))
    assert str(language.theory.binding.subst(e, "c", v)) == "fun a2. (a a1)"
