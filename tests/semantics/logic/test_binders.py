"""Substitution, against an independent version with de Bruijn indices."""

import collections
import random
import warnings

import pytest

import semwb
from semantics.definition.review import review
from semwb.kit import Language

GRAMMAR = """
start: e                                            -> program(e)
?e: var
  | "(" e e ")"                                     -> app(f, a)
  | "fun" NAME+ "." e                               -> lam(*names, body)
  | "proc" var+ "." e                               -> proc(*names, body)
  | "let" p "=" e "in" e                            -> let(pattern, value, body)
  | "seq" (b ";")+ "in" e                           -> seq(*bs, body)
  | "rec" (f ";")+ "in" e                           -> rec(*fs, body)
  | "def" (f ";")+ "in" e                           -> defs(*fs, body)
  | "case" NAME "." e "|" NAME "." e "end"          -> case(x, a, y, b)
  | "set" NAME "=" e                                -> set(name, value)
  | "get" NAME e                                    -> get(field, record)
  | "Fun" NAME "." e                                -> type_lam(name, body)
  | "[" e ":" t "]"                                 -> typed(e, t)
var(name): NAME
b(pattern, value): p "=" e
f(name, params, body): NAME names "=" e
names: NAME*
?p: NAME -> bind(name) | "(" p "," p ")" -> both(a, b) | "#" NAME p -> con(tag, p)
  | "@" NAME p -> alias(name, p) | "[" p ":" t "]" -> annotated(p, t) | "_" -> any()
?t: "'" NAME -> type_var(name) | "all" NAME "." t -> all(name, body)
NAME: /[a-z]+[0-9]*/
%ignore /\\s+/
"""
RULES = """
phrases e, a, b: e
phrases x, y: NAME
phrases xs: NAME*
variable Var, Set.name
variable TypeVar
label Get.field, Con.tag
pattern Alias(x, p): x, p
binder `fun xs. e`: Var xs in e
binder Proc(xs, e): xs in e
binder Let(p, a, b): Var p in b
binder Seq(bs, e): Var bs in later bs, Var bs in e
binder Rec(fs, e): Var fs in fs, Var fs in e
binder Defs(fs, e): Var fs in e
binder F(x, xs, e): Var x in e, Var xs in e
binder `case x. a | y. b end`: Var x in a
binder `case x. a | y. b end`: Var y in b
binder `Fun x. e`: TypeVar x in e
binder All(x, t): x in t
judgment step  e --> e
"""
NAMES = ["a", "a1", "a2", "b", "b1"]


def defined(grammar=GRAMMAR, rules=RULES):
    return Language(name="binders", grammar=grammar, rules=rules).validate()


@pytest.fixture(scope="module")
def language():
    return defined()


class Terms:
    def __init__(self, language, seed):
        self.nodes, self.pick = language.nodes, random.Random(seed)

    def node(self, forms, depth):
        """Make one of some nodes. A letter says what a field holds, and a capital a list of it."""
        name, letters = self.pick.choice(list(forms.items())[: None if depth > 0 else 1])
        return self.nodes[name](*[self.of(letter, depth - 1) for letter in letters])

    def of(self, letter, depth):
        if letter.isupper():
            return tuple(self.of(letter.lower(), depth) for _ in range(self.pick.randint(1, 3)))
        return self.pick.choice(NAMES) if letter == "x" else self.node(FORMS[letter], depth)


FORMS = {
    "e": {"Var": "x", "App": "ee", "Lam": "Xe", "Proc": "Ve", "Let": "pee", "Seq": "Be"}
    | {"Rec": "Fe", "Defs": "Fe", "Case": "xexe", "Set": "xe", "Get": "xe", "TypeLam": "xe"}
    | {"Typed": "et"},
    "p": {"Bind": "x", "Both": "pp", "Con": "xp", "Alias": "xp", "Annotated": "pt", "Any": ""},
    "t": {"TypeVar": "x", "All": "xt"},
    "v": {"Var": "x"},
    "b": {"B": "pe"},
    "f": {"F": "xXe"},
}


def nameless(e, scope=()):
    """A type variable is spelt with a tick. A bound name becomes its index in the scope."""

    def used(name):
        return scope.index(name) if name in scope else name

    def under(names, body):
        return nameless(body, (*reversed(names), *scope))

    kind = type(e).__name__
    match kind:
        case "Var" | "TypeVar":
            return used("'" * (kind == "TypeVar") + e.name)
        case "Lam" | "Proc":
            names = [getattr(each, "name", each) for each in e.names]
            return f"{kind} {len(names)}", under(names, e.body)
        case "TypeLam" | "All":
            return kind, under([f"'{e.name}"], e.body)
        case "Let":
            names = bound(e.pattern)
            return kind, shape(e.pattern, scope), under([], e.value), under(names, e.body)
        case "Seq":
            parts = []
            for b in e.bs:
                parts += [shape(b.pattern, scope), nameless(b.value, scope)]
                scope = (*reversed(bound(b.pattern)), *scope)
            return kind, *parts, nameless(e.body, scope)
        case "Rec" | "Defs":
            names = [f.name for f in e.fs]
            seen = names * (kind == "Rec")
            bodies = [
                (f"f {len(f.params)}", under([*seen, f.name, *f.params], f.body)) for f in e.fs
            ]
            return kind, *bodies, under(names, e.body)
        case "Case":
            return kind, under([e.x], e.a), under([e.y], e.b)
        case "Set":
            return kind, used(e.name), under([], e.value)
        case "Get":
            return f"get {e.field}", under([], e.record)
    return kind, *[under([], getattr(e, name)) for name in e.__match_args__]


def parts_of(p):
    return [getattr(p, name) for name in p.__match_args__ if name in "abp"]


def bound(p):
    return ([p.name] if hasattr(p, "name") else []) + [
        name for part in parts_of(p) for name in bound(part)
    ]


def shape(p, scope):
    types = [nameless(p.t, scope)] if hasattr(p, "t") else []
    head = type(p).__name__, getattr(p, "tag", ""), *map(bound(p).index, bound(p))
    return str(head), *[shape(part, scope) for part in parts_of(p)], *types


def put(tree, values):
    """Free variables keep their names, so nothing can be captured or needs shifting."""
    if not isinstance(tree, tuple):
        return values.get(tree, tree)
    if tree[0] == "Set" and isinstance(values.get(tree[1]), tuple):
        raise ValueError
    return tree[0], *[put(part, values) for part in tree[1:]]


def free(tree):
    return set().union(*map(free, tree[1:])) if isinstance(tree, tuple) else {tree} - set(range(99))


def outcome(task, *arguments):
    try:
        return task(*arguments)
    except ValueError:
        return "a phrase is assigned to"


def test_against_de_bruijn_indices(language):
    binding, terms, renamed = language.theory.binding, Terms(language, 0), 0

    def subst(*arguments):
        return nameless(binding.subst(*arguments))

    for _ in range(1500):
        e, v, w, t = terms.of("e", 4), terms.of("e", 2), terms.of("e", 0), terms.of("t", 1)
        x, y = terms.pick.sample(NAMES, 2)
        types = {f"'{name}" for name in binding.free(e, language.nodes["TypeVar"])}
        assert binding.free(e, language.nodes["Var"]) | types == free(nameless(e))
        assert outcome(subst, e, x, v) == outcome(put, nameless(e), {x: nameless(v)})
        assert subst(e, x, t) == put(nameless(e), {f"'{x}": nameless(t)})
        both = outcome(put, nameless(e), {x: nameless(v), y: nameless(w)})
        assert outcome(subst, e, (x, y), (v, w)) == both
        renamed += "3" in repr(binding.subst(e, y, w))
    assert renamed > 100


def test_equality_up_to_renaming(language):
    binding, terms = language.theory.binding, Terms(language, 1)
    phrases = [terms.of("e", 1 + at % 3) for at in range(1500)]
    var = language.nodes["Var"]
    phrases += [binding.subst(binding.subst(e, "b", var("a3")), "a3", var("b")) for e in phrases]
    phrases += [binding.subst(binding.subst(e, "b", var("a")), "a", var("b")) for e in phrases]
    pairs = {(binding.canonical(e), nameless(e)) for e in phrases}
    ours, theirs = map(set, zip(*pairs, strict=True))
    assert len(ours) == len(theirs) == len(pairs) < len(set(phrases)) - 200


def test_a_new_name_is_not_free_in_what_is_put_in(language):
    e, v = (language.parse(text).e for text in ("fun a. c", "(a a1)"))
    assert str(language.theory.binding.subst(e, "c", v)) == "fun a2. (a a1)"


def test_a_name_is_told_by_its_terminal():
    grammar = """
    start: e -> program(e)
    ?e: NAME -> var(name) | TAG -> tag(name) | "fun" param "." e -> lam(param, body)
      | "case" p "." e -> case(p, body) | "all" TAG "." e -> all(name, body)
    param(type, name): TAG NAME
    ?p: NAME -> bind(name) | "(" TAG p* ")" -> con(tag, *parts)
    NAME: /[a-z]+/
    TAG: /[A-Z][0-9]*/
    %ignore " "
    """
    rules = (
        "variable Var\nbinder Lam(p, e): p in e\nbinder Case(p, e): p in e\njudgment step e ~> e"
    )
    language = defined(grammar, rules)
    names = [language.theory.binding.free(language.parse(text).e) for text in CLOSED]
    assert names == [set(), set(), {"z"}]
    with pytest.warns(UserWarning), pytest.raises(semwb.Rejected, match="no variable's name"):
        review(defined(grammar, rules + "\nbinder All(x, e): x in e"))


CLOSED = ("fun T x. x", "case (C x (D y)). y", "case (C x). z")


@pytest.mark.parametrize(
    ("old", "new", "text", "message"),
    [
        ("pattern Alias(x, p): x, p", "", "let @ a b = a in a", "which names Alias binds"),
        (", Con.tag", "", "let # a b = a in a", "which names Con binds"),
        ("TypeVar x in e", "x in e", "Fun a. a", "may name a Var or TypeVar"),
    ],
)
def test_a_binder_that_is_not_clear_fails_check_and_gives_no_answer(old, new, text, message):
    language = defined(rules=RULES.replace(old, new))
    with pytest.raises(semwb.Rejected, match=message):
        review(language)
    with pytest.raises(ValueError, match=message):
        language.theory.binding.free(language.parse(text))


def test_a_name_that_is_neither_used_nor_bound_gets_a_warning(language):
    with warnings.catch_warnings(action="error"):
        review(language)
    with pytest.warns(UserWarning, match=r"Set\.name is neither a use nor a binding"):
        review(defined(rules=RULES.replace(", Set.name", "")))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("variable App", "has one field"),
        ("variable Var, App.f", "holds no name"),
        ("label Get.feild", "has no field 'feild'"),
        ("binder Let(p, a, b): p in later b", "takes the list"),
        ("binder Let(p, a, b): Get p in b", "no `variable` line begins with Get"),
        ("pattern Alias(x, p): y", "'y' is not in this line's phrase"),
    ],
)
def test_mistakes_in_the_declarations(line, message):
    with pytest.raises(semwb.Rejected, match=message):
        defined(rules=RULES + line)


def test_free_and_subst_look_inside_contexts_and_sets(language):
    binding, a, b = language.theory.binding, *[language.parse(x).e for x in ("(a c)", "b")]
    for whole in ({"x": a}, {"x": (a,)}.values(), {a}, {"x": a}.items(), iter([a])):
        assert binding.free(whole) == {"a", "c"}
    new = language.parse("(b c)").e
    assert binding.subst({"x": a, "y": b}, "a", b) == {"x": new, "y": b}
    assert binding.subst({a}, "a", b) == {new}


def test_a_bare_name_as_a_value_renames(language):
    binding, e = language.theory.binding, language.parse("(a fun b. a)").e
    renamed = binding.subst(e, language.nodes["Var"]("a"), language.parse("b").e)
    assert str(renamed) == "(b fun b1. b)"
    assert binding.subst(e, [language.nodes["Var"]("a")], ["b"]) == renamed


def test_a_slip_in_the_use_of_free_or_subst_gets_no_answer(language):
    binding, a = language.theory.binding, language.parse("a").e
    scheme = collections.namedtuple("Scheme", "names body")(["a"], a)
    slips = {
        "a kind of variable": lambda: binding.free(a, "Var"),
        "Var or TypeVar": lambda: binding.free(a, language.nodes["Lam"]),
        "Scheme is no node": lambda: binding.free({"x": scheme}),
        "gives names": lambda: a in (binding.free(a) | {"b"}) - {"c"},
        "a phrase, a name, and then": lambda: binding.subst(a, a, "b"),
    }
    for message, slip in slips.items():
        with pytest.raises((ValueError, TypeError), match=message):
            slip()
