"""The verdict of static rules, against a naive search for derivations that shares no code."""

import random
import warnings

import pytest

import semwb
from semantics.logic.complaints import BrokenRule
from semantics.logic.sharing import LARGE, Table, extended
from semwb.kit import Language

GRAMMAR = """
start: e               -> program(e)
?e: "a" -> leaf() | "b" -> bud() | "-" e -> one(x) | "(" e e ")" -> two(x, y)
%ignore " "
"""
HEADER = """
static judgment check  program valid type
static judgment p      n |- expression p type
static judgment q      n |- expression q type
rule Program
  0 |- e p t
  ---
  Program(e) valid t
"""
ARITY = {"Leaf": 0, "Bud": 0, "One": 1, "Two": 2}
PATTERNS = (0, 1, 2, "s", "s", "t", "t")


def random_rule(pick):
    """Return a rule as data. Its premises are about smaller phrases, so that every search ends."""
    node, bound, premises = pick.choice(list(ARITY)), ["n"], []
    for _ in range(pick.randrange(4)):
        pattern = pick.choice(PATTERNS)
        if ARITY[node] and pick.random() < 0.8:
            context, part = pick.choice([*bound, 0, 1]), pick.randrange(ARITY[node])
            premises.append((pick.choice("pq"), context, part, pattern))
        elif pick.random() < 0.5:
            premises.append(("lookup", pick.choice(bound), None, pattern))
        else:
            premises.append(("differs", pick.choice(bound), None, pick.randrange(3)))
            continue
        bound += [pattern] if isinstance(pattern, str) else []
    return pick.choice("pq"), node, premises, pick.choice([*bound, 0, 1, 2]), pick.random() < 0.2


def written(number, rule):
    judgment, node, premises, result, is_fallback = rule
    forms = {"lookup": "where {2} = {{0: 1, 1: 2}}[{0}]", "differs": "where {0} != {2}"}
    lines = [
        forms.get(kind, f"{{0}} |- e{{1}} {kind} {{2}}").format(*parts) for kind, *parts in premises
    ]
    subject = f"{node}({', '.join(f'e{at}' for at in range(ARITY[node]))})"
    head = [f"rule R{number}", *["otherwise"] * is_fallback]
    return "\n".join([*head, *lines, "---", f"n |- {subject} {judgment} {result}\n"])


def derivations(rules, judgment, n, tree, commits):
    """Yield the result of every derivation or, if the search `commits`, only of the first."""
    for _, _, premises, result, _ in sorted(
        [rule for rule in rules if rule[:2] == (judgment, tree[0])], key=lambda rule: rule[4]
    ):
        for bound in solutions(rules, premises, {"n": n}, tree, commits):
            yield bound.get(result, result)
            if commits:
                return


def solutions(rules, premises, bound, tree, commits):
    if not premises:
        yield bound
        return
    kind, term, part, pattern = premises[0]
    value = bound.get(term, term)
    if kind == "differs":
        found = [pattern] * (value != pattern)
    elif kind == "lookup":
        found = [value + 1] * (value < 2)
    else:
        found = derivations(rules, kind, value, tree[1 + part], commits)
    for each in found:
        wider = {pattern: each, **bound} if isinstance(pattern, str) else bound
        if wider.get(pattern, pattern) == each:
            yield from solutions(rules, premises[1:], wider, tree, commits)


def random_tree(pick, depth):
    node = pick.choice(list(ARITY)[: 4 if depth else 2])
    return node, *[random_tree(pick, depth - 1) for _ in range(ARITY[node])]


def text_of(tree):
    form = {"Leaf": "a", "Bud": "b", "One": "-{}", "Two": "({} {})"}[tree[0]]
    return form.format(*map(text_of, tree[1:]))


@pytest.mark.filterwarnings("ignore")
def test_the_verdict_is_that_of_a_naive_search():
    verdicts = []
    for seed in range(30):
        pick = random.Random(seed)
        rules = [random_rule(pick) for _ in range(pick.randrange(20, 36))]
        text = HEADER + "".join(written(*each) for each in enumerate(rules))
        language = Language(name="test", grammar=GRAMMAR, rules=text)
        for tree in [random_tree(pick, 3) for _ in range(30)]:
            program = language.parse(text_of(tree))
            first = list(derivations(rules, "p", 0, tree, commits=True))
            assert language.theory.results("check", (), program) == first, (seed, tree)
            assert all(each in derivations(rules, "p", 0, tree, commits=False) for each in first)
            if first:
                assert language.derive_statically(language.check(program), 0).result == str(*first)
            else:
                with pytest.raises(semwb.Rejected) as rejected:
                    language.check(program)
                assert all(each.span for each in rejected.value.diagnostics)
            verdicts.append((bool(first), len(tree) > 1))
    assert min(verdicts.count((holds, True)) for holds in (False, True)) > 40


STATEMENTS = """
start: s*                    -> program(*body)
?s: "var" NAME ";" -> declare(name) | NAME ";" -> use(name) | "{" s* "}" -> block(*body)
NAME: /[a-z][a-z0-9]*/
%ignore " "
"""
SCOPING = """
static judgment check  program valid done
static judgment list   env |- statements ok done
static judgment one    env |- statement leaves env
rule Declare
  where x not in env  or error f"{x} is declared twice"
  ---
  env |- Declare(x) leaves {**env, x: len(env)}
rule Use
  where _ = env[x]
  ---
  env |- Use(x) leaves env
rule Block
  env |- WRAP(body) ok done
  ---
  env |- Block(body) leaves env
rule Program
  {} |- WRAP(body) ok done
  ---
  Program(body) valid done
rule Empty
  ---
  env |- WRAP([]) ok done
rule Next
  env |- s leaves after
  where type(rest) is tuple and isinstance(after, dict)
  after |- WRAP(rest) ok done
  ---
  env |- WRAP([s, *rest]) ok done
"""


def messages(language, text):
    try:
        language.check(language.parse(text))
    except semwb.Rejected as rejected:
        return [(each.span.text, each.message) for each in rejected.diagnostics]
    return []


@pytest.mark.parametrize("wrap", ["", "Block"])
def test_long_lists_and_large_contexts_are_checked_like_small_ones(wrap):
    language = Language(name="test", grammar=STATEMENTS, rules=SCOPING.replace("WRAP", wrap))
    many = "".join(f"var x{at}; {{ var y; y; x{at // 2}; }}" for at in range(3 * LARGE))
    assert messages(language, many + "x0; var y;") == []
    assert messages(language, many + "y; var x7;") == [
        ("y;", "'y' is not declared"),
        ("var x7;", "x7 is declared twice"),
    ]
    derivation = language.derive_statically(language.parse(many), 5)
    assert derivation.premises[0].subject.lstrip("[{ ").startswith("var x0;")


def test_past_the_limit_of_recovery_the_first_error_is_still_worded(monkeypatch):
    monkeypatch.setattr("semantics.logic.recovery.MOST_COPIED", 1000)
    language = Language(name="test", grammar=STATEMENTS, rules=SCOPING.replace("WRAP", ""))
    assert messages(language, "var x;" + "x;" * 200 + "y; z;") == [("y;", "'y' is not declared")]


def test_a_shared_context_behaves_as_a_dict():
    pick, first = random.Random(0), dict.fromkeys(range(LARGE), 0)
    pairs = [(first, dict(first))]
    for step in range(600):
        table, model = pick.choice(pairs[-3:] if step % 9 else pairs)
        more = {pick.randrange(4 * LARGE): step for _ in range(pick.randrange(3))}
        pairs.append((extended(table, dict(more)), model | more))
        if step % 50 == 0:
            changed = extended(table, {})
            changed[-1] = changed.pop(0)
            assert -1 in changed and 0 not in changed and len(changed) == len(model)
    for table, model in pairs[1:]:
        assert type(table) is Table and len(table) == len(model)
        assert [table.get(key) for key in range(-1, 4 * LARGE)] == [
            model.get(key) for key in range(-1, 4 * LARGE)
        ]
        assert list({**table}.items()) == list(table.items()) == list(model.items())
        assert model == table == dict(table) == {} | table and repr(table) == repr(model)


SUMS = """
start: e                     -> program(e)
?e: a | e "+" a              -> add(left, right)
?a: NUMBER -> int(value) | "pi" -> pi() | "no" -> no()
NUMBER: /[0-9]+/
%ignore " "
"""
TYPES = """
static judgment check  program valid done
static judgment type   expression : type
static judgment number expression numeric done
rule P
  e : t
  ---
  Program(e) valid done
rule I
  ---
  Int() : "int"
rule R
  ---
  Pi() : "real"
rule N
  e : "int" | "real"
  ---
  e numeric done
rule Add-Int
  a : "int"
  b : "int"
  ---
  Add(a, b) : "int"
rule Add-Real
  a numeric done
  b numeric done
  ---
  Add(a, b) : "real"
"""


def test_overloading_through_another_judgment_takes_linear_time():
    language = Language(name="test", grammar=SUMS, rules=TYPES)
    checking = language.theory.checked(language.parse("pi" + " + 1" * 300))
    assert checking.holds and checking.steps < 10 * 300
    assert messages(language, "no" + " + 1" * 300) == [
        ("no", "no rule of judgment type applies to no")
    ]


@pytest.mark.parametrize(
    "guarded",
    [
        "where n > 0\n n - 1 |- e down done",
        "where m = {1: 0}[n]\n m |- e down done",
        "where n > 0\n where (7,)[n] == 7\n where 1 // n",
    ],
)
def test_a_failed_guard_keeps_the_premises_after_it_from_running_wild(guarded):
    rules = f"""{TYPES}
    static judgment down  n |- expression down done
    rule Down
      {guarded}
      ---
      n |- e down done
    rule No
      0 |- No() down done
      ---
      No() : "bool"
    """
    with warnings.catch_warnings(action="ignore"):
        found = messages(Language(name="test", grammar=SUMS, rules=rules), "no + no")
    assert [place for place, _ in found[:2]] == ["no", "no"]


def test_rules_that_never_end_are_a_defect():
    loop = "rule Loop\n (No(), 1)[0] : t\n ---\n No() : t"
    with pytest.raises(BrokenRule, match=r"rule Loop.* without end"):
        messages(Language(name="test", grammar=SUMS, rules=TYPES + loop), "no")
