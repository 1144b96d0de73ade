"""`check` does not say ok to a grammar that misreads, and printed text parses back."""

import warnings

import pytest

import semwb
from proofs.campaigns.report import usage_of
from semantics.definition.review import review
from semantics.runtime.choices import Seeded
from semantics.syntax.conflicts import Automaton, refusals
from semwb.kit import Language, walk

STEP = "judgment step  e --> e\n"
SUMS = """
start: e -> program(body)
?e: a | e "+" a -> add(left, right)
?a: NUMBER -> num(value) | "(" e ")" | {}
NUMBER: /[0-9]+(0[0-9]+)*/
%ignore /\\s+/
"""


def defined(grammar, rules=STEP):
    return Language(name="test", grammar=grammar, rules=rules).validate()


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("REAL -> real(text)\nREAL: /[0-9]+\\.[0-9]+/", "NUMBER hides REAL"),
        ('A -> a(text) | B -> b(text)\nA: /[a-z]+/\nB: "f" | "b"', "A hides B"),
        ('NAME -> var(name) | "end-if" -> end()\nNAME: /[a-z]+/', 'NAME hides "end-if"'),
        ('NAME -> var(name) | _NO -> no()\nNAME: /[a-z]+/\n_NO.2: "no"', "hides NAME"),
        ("OP -> op(text)\nOP: /<|<=/", "OP stops early"),
        ('"--" a -> decrement(a)\n%ignore /--.*/', 'hides "--"'),
        ("WS -> gap(text)\nWS: /~+/\n%ignore WS", "WS is ignored"),
        ('"do" _IN e _OUT -> block(e)\n%declare _IN _OUT', "_IN is only declared"),
        ('"[" [e ("," e)*] "]" -> list(*items)', "would hold None"),
        ('"[" items "]" -> list(items)\nitems: [e ("," e)*]', "would hold None"),
        ('"[" [NUMBER ("," NUMBER)*] "]" -> list(*items)', "would hold None"),
    ],
)
def test_a_grammar_that_misreads_is_rejected_at_a_place(more, message):
    with pytest.raises(semwb.Rejected, match=message) as rejected:
        review(defined(SUMS.format(more)))
    assert all(each.span for each in rejected.value.diagnostics)


@pytest.mark.parametrize(
    "more",
    [
        "REAL -> real(text)\nREAL.2: /[0-9]+\\.[0-9]+/",
        'NAME -> var(name) | "no" -> no() | "none" -> nothing()\nNAME: /[a-z]+/',
        "ESCAPED_STRING -> text(text)\n%import common.ESCAPED_STRING",
        '"/" a -> half(a)\n%ignore /\\/\\/.*/\n%ignore /\\/\\*(.|\\n)*?\\*\\//',
        '"[" [NUMBER] ("," [NUMBER])* "]" -> holes(first, *others)',
    ],
)
def test_a_grammar_that_reads_well_passes(more):
    with warnings.catch_warnings(action="error"):
        review(defined(SUMS.format(more)))


def test_a_declared_terminal_is_named_in_a_syntax_error():
    language = defined(SUMS.format('"do" _IN e _OUT -> block(e)\n%declare _IN _OUT'))
    with pytest.raises(semwb.Rejected, match="expected _IN"):
        language.parse("do 1")


def test_the_conflicts_that_lark_reports_are_those_of_the_automaton():
    grammar = defined(SUMS.format('"if" e "then" e -> when(a, b) greedy')).declared.grammar
    found = {(each.loser.number, each.terminal) for each in Automaton(grammar).conflicts()}
    assert refusals(grammar) == found != set()


def test_a_metavariable_stands_where_the_shortest_phrase_cannot():
    grammar = """
    start: term -> program(body)
    ?term: call | "abort" -> abort()
    ?call: atom | call atom -> app(f, a)
    ?atom: NUMBER -> num(value) | "(" term ")"
    NUMBER: /[0-9]+/
    %ignore " "
    """
    language = defined(grammar, f"phrases a, b: term\n{STEP}rule Swap\n ---\n `a b` --> `b a`")
    step = semwb.steps(semwb.parse("1 (abort)", language), steps=1).steps[0]
    assert str(step.result) == "(abort) 1"


def test_a_rule_may_have_the_name_of_a_node():
    grammar = SUMS.format('"0x" -> zero()').replace(" e", " add").replace("?e", "?add")
    assert defined(grammar.replace('"0x"', '"z"')).generate(Seeded(0))[0]


def test_a_node_is_generated_as_its_place_allows():
    grammar = """
    start: plain "/" rich -> program(plain, rich)
    ?plain: "." -> end() | small plain -> more(op, rest)
    ?rich: "." -> end() | large rich -> more(op, rest)
    ?small: "a" -> a()
    ?large: "a" -> a() | "b" -> b()
    %ignore " "
    """
    claim = "phrases k: plain\nproperty Plain\n given k\n ---\n where 'B' not in repr(k)"
    language = defined(grammar, claim)
    [result] = semwb.test(language, 60).results
    assert result.held == 60 and result.nodes > 60 * 5
    trees = [language.generate(Seeded(seed))[0] for seed in range(20)]
    assert all(map(language.reads_back, trees))
    assert "B" in {type(node).__name__ for tree in trees for node in walk(tree.rich)}


TOUCHING = """
start: e* -> program(*items) lines
?e: NUMBER -> num(value) | REAL -> real(text) | STRING -> text(text) | "(" e ")"
  | e "." NUMBER -> project(tuple, index) tight | "(" "*" ")" -> times() tight
NUMBER: /[0-9]+/
REAL.2: /[0-9]+\\.[0-9]+/
STRING: /"[^"]*"/
%ignore /\\s+/
%ignore /\\(\\*(.|\\n)*?\\*\\)/
"""


@pytest.mark.parametrize("text", ["(1).2", '(("t".0).1).2 1.5', "( * ) 1 ( * ) ( * ).1"])
def test_tokens_that_would_merge_are_kept_apart(text):
    language = defined(TOUCHING)
    assert language.reads_back(language.parse(text))


def test_a_literal_keeps_its_white_space_on_one_line():
    language = defined(TOUCHING)
    assert str(language.parse('1 "a\n   b" 2')) == '1 "a\n   b" 2'


def test_format_prints_nothing_that_would_parse_differently(cli, write):
    write("m/m.rules", STEP)
    write(
        "m/m.lark",
        'start: NUMBER _GAP NUMBER -> two(a, b)\nNUMBER: /[0-9]+/\n_GAP: /x+/\n%spell _GAP "y"',
    )
    ran = cli("format", write("p.m", "1x2"), "--lang", "m")
    assert ran.status == 2 and not ran.out and "would not parse" in ran.err


def test_graphviz_gets_no_entities(cli, write):
    write("m/m.rules", "relation step  e --> e")
    write("m/m.lark", TOUCHING)
    ran = cli("steps", write("p.m", '"&sum;"'), "--lang", "m", "--all", "--format", "dot")
    assert "&amp;sum;" in ran.out


NOTES = """
static judgment check  program valid done
static judgment list   notes |- phrases ok done
static judgment one    notes |- phrase fine done
static judgment drawn  e made done
rule P
  {"depth": 0} |- items ok done
  ---
  Program(items) valid done
rule Empty
  ---
  notes |- [] ok done
rule Next
  where depth = notes["depth"]
  {**notes, "depth": depth + 1} |- e fine done
  notes |- rest ok done
  ---
  notes |- [e, *rest] ok done
generate rule G
  e made done
  ---
  notes |- [e] ok done
generate rule H
  ---
  Num(n) made done
"""


def test_lists_and_templates_get_no_false_warnings():
    language = defined(TOUCHING, NOTES)
    with warnings.catch_warnings(record=True, action="always") as said:
        review(language)
    assert not [each for each in said if "no rule of judgment" in str(each.message)]
    assert usage_of(language, [language.parse("1 2 3")]) is None


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ('"<" a ("*" | "/") a ">" -> times(a, b)', "give the same tree"),
        ('"let" ["rec"] a -> let(a)', "give the same tree"),
        ('"<" a op a ">" -> times(a, op, b)\nop: "*" | "/"', "give the same tree"),
        ('"if" a* "else" a* "end" -> if(*parts)', "run into one list"),
        ('"<" (a ("," a)*)? "|" a+ ">" -> call(*parts)', "run into one list"),
    ],
)
def test_what_a_tree_loses_gets_a_warning(more, message):
    with pytest.warns(UserWarning, match=message):
        review(defined(SUMS.format(more)))


@pytest.mark.parametrize(
    "more",
    [
        '("not" | "!") a -> negation(a)',
        '"<" a ("->" | "→") a ";"? ">" -> arrow(a, b)',
        '"not" a -> negation(a) | "non" a -> negation(a)',
        '_not a -> negation(a)\n_not: "not" | "non"',
        '"<" item* "|" a* ">" -> block(*parts)\nitem(a): "@" a',
    ],
)
def test_other_spellings_and_lists_of_unlike_items_get_no_warning(more):
    with warnings.catch_warnings(action="error"):
        review(defined(SUMS.format(more)))


def test_larks_own_number_gets_a_warning():
    grammar = "start: e -> program(e)\n?e: NUMBER -> num(value)\n%import common.NUMBER"
    with pytest.warns(UserWarning, match="NUMBER is read as an integer, but it also matches"):
        review(defined(grammar))
