"""Lists of fields: the nodes, sorts and trees that they give, and the mistakes in them."""

import typing

import pytest

import semwb
from semantics.syntax.tree import sort_of
from semwb.kit import Builder, Language, Node, Printer, node

TOKENS = "NAME: /[a-z]+/\nNUMBER: /[0-9]+/\n%ignore /\\s+/\n"
RULES = "judgment step   term --> term"
GRAMMAR = """
start: statement* "." [NAME]                    -> program(*body, label)
?statement: NAME ":=" sum ";"                   -> assign(name, value)
          | "swap" NAME NAME ";"                -> swap(second, first)
          | "def" NAME parameters statement     -> def(name, parameters, body)
parameters: "(" (parameter ("," parameter)*)? ")"
parameter(name, default): NAME ["=" NUMBER]
?sum: atom | sum sign atom                      -> binary(left, operator, right)
!?sign: "+" | "-"
?atom: NUMBER -> num(value) | "yes" -> truth(value=True) | "no" -> truth(value=False) | "(" sum ")"
"""


def declared(grammar, **parts):
    return Language(name="test", grammar=grammar + "\n" + TOKENS, rules=RULES, **parts).validate()


def test_fields_stars_options_and_fixed_values():
    language = declared(GRAMMAR)
    text = "a := 1 - (yes + no); def f(x, y = 2) swap p q; . end"
    assert repr(tree := language.parse(text)) == (
        "Program((Assign('a', Binary(Num(1), '-', Binary(Truth(True), '+', Truth(False)))), "
        "Def('f', (Parameter('x', None), Parameter('y', 2)), Swap('p', 'q'))), 'end')"
    )
    assert tree.body[1].body.second == "p" and language.reads_back(tree)
    assert repr(language.parse(".")) == "Program((), None)"


def test_sorts_and_the_types_of_fields():
    nodes = declared(GRAMMAR).nodes
    assert sort_of(nodes["Num"]) is sort_of(nodes["Binary"]) is nodes["Sum"]
    assert sort_of(nodes["Parameter"]) is nodes["Parameter"]
    parameter = nodes["Parameter"]
    hints = typing.get_type_hints(nodes["Def"], localns=nodes)
    assert hints["parameters"] == tuple[parameter, ...] and hints["name"] is str
    assert typing.get_type_hints(nodes["Parameter"], localns=nodes)["default"] == int | None


def test_parts_in_python_win():
    @node
    class Num(Node):
        value: float

    class Halves(Builder):
        def NUMBER(self, text):
            return int(text) / 2

        def swap(self, a, b):
            return self._classes["Swap"](a.upper(), b.upper())

    class Doubles(Printer):
        def NUMBER(self, value):
            return str(int(2 * value))

        def Truth(self, t):
            return "yes" if t.value else "(no)"

    language = declared(GRAMMAR, nodes=[Num], builder=Halves, printer=Doubles)
    tree = language.parse("a := 3 + no; .")
    assert tree.body[0].value.left == Num(1.5) and language.show(tree) == "a := 3 + (no);."
    assert language.parse("swap p q; .").body[0].first == "Q"


@pytest.mark.parametrize(
    ("grammar", "message"),
    [
        ("start: NAME NAME -> pair(only)", "has 2 parts, which do not fit Pair(only)"),
        ("start: NAME NAME? -> pair(a, b)", "has 1 part, which does not fit"),
        ("start: NAME+ -> names(all)", "any number of parts"),
        ("start: NAME+ NUMBER+ -> two(*a, *b)", "only one field"),
        ("start: NAME -> one(self)", "cannot be called 'self'"),
        ("start: NAME NAME -> two(a, a)", "listed twice"),
        ("start: NAME -> true(a)", "keyword of Python"),
        ("start: NAME -> one(a", "never closed"),
        ("start: NAME -> one(a) tihgt", "not 'tihgt'"),
        ("start: NAME -> one(a=[1])", "expected a number"),
        ("start: NAME -> one(a) | NUMBER -> one(b)", "has the fields (a) elsewhere"),
        ("start: (NAME x)* -> all(*items)\nx(n): NUMBER", "would mix tokens and phrases"),
        ('start: e -> p(a)\ne: x | e "+" x -> add(a, b)\nx(n): NUMBER', "`e: x` gives a tuple"),
        ("start: x -> p(a)\n?x(n): NUMBER", "never made"),
    ],
)
def test_mistakes_are_located(grammar, message):
    with pytest.raises(semwb.Rejected) as rejected:
        declared(grammar)
    [first, *_] = rejected.value.diagnostics
    assert message in first.message and first.span


def checked(cli, write, grammar):
    write("mine/mine.lark", grammar + "\n" + TOKENS)
    write("mine/mine.rules", RULES)
    return cli("check", "mine")


def test_an_ambiguous_operator_is_an_error(cli, write):
    ran = checked(cli, write, 'start: sum -> p(e)\n?sum: NUMBER -> n(v) | sum "-" sum -> sub(a, b)')
    assert ran.status == 2 and '`sum: sum "-" sum` may end or go on, as in `1 - 1 • - 1`' in ran.err


def test_a_dangling_else_is_a_warning_unless_it_is_meant(cli, write):
    grammar = (
        'start: s -> p(s)\n?s: "x" -> x() | "if" s -> if(a) {} \n | "if" s "else" s -> e(a, b)'
    )
    ran = checked(cli, write, grammar.format(""))
    assert ran.status == 0 and "`if if x • else x`" in ran.err
    assert checked(cli, write, grammar.format("greedy")).err == ""


def test_a_conflict_that_loses_sentences_is_an_error(cli, write):
    ran = checked(
        cli, write, 'start: a "<=" NAME -> p(a, b) | NAME "<=" NUMBER -> p(a, b)\na(n): NAME'
    )
    assert ran.status == 2 and "`x • <= x`; the parser goes on, and so rejects" in ran.err


def test_two_productions_that_end_together_are_named_in_the_grammars_words(cli, write):
    ran = checked(cli, write, 'start: (a | b) "=>" -> p(x)\na(n): NAME\nb(n): NAME')
    assert ran.status == 2 and 'before "=>", `a: NAME` and `b: NAME` may both end' in ran.err
    assert "__ANON" not in ran.err and "`x • =>`" in ran.err
