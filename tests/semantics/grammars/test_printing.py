"""The derived printer: its text parses back, and has no brackets to spare."""

import pytest

import semwb
from semantics.grammars.printing import Unprintable
from semantics.runtime.choices import Seeded
from semwb.kit import Language


def bracket_pairs(text):
    opened = []
    for at, character in enumerate(text):
        if character == "(":
            opened.append(at)
        elif character == ")":
            yield opened.pop(), at


def test_no_pair_of_brackets_can_be_dropped(sample):
    tried = 0
    for seed in range(15):
        tree = sample.generate(Seeded(seed))[0]
        assert sample.parse(text := sample.show(tree)) == tree
        assert max(map(len, text.split("\n"))) <= 100
        for left, right in bracket_pairs(text):
            tried += 1
            try:
                assert (
                    sample.parse(f"{text[:left]} {text[left + 1 : right]} {text[right + 1 :]}")
                    != tree
                )
            except semwb.Rejected:
                continue
    assert tried > 100


@pytest.mark.parametrize(
    "text",
    [
        "1 - (2 - 3) - 4",
        "1 + fun x: int => x + 2",
        "1 + (fun x: int => x) + 2",
        "(let x = 1 in x); 2",
        "fun f: (int -> int) list * int => !f(1)",
        "(if true then 1 else 2)(3)",
        "inl[int] nil[bool]",
    ],
)
def test_usual_text_is_printed_as_it_is(sample, text):
    assert sample.show(sample.parse(text)) == text


STATEMENTS = """
start: s                        -> program(body)
?s: NAME                        -> do(name)
  | "if" NAME s                 -> if(test, then) greedy
  | "if" NAME s "else" s        -> if_else(test, then, otherwise)
  | "while" NAME s              -> while(test, body)
  {}
NAME: /[a-z]+/
%ignore /\\s+/
"""


def statements(brackets):
    return Language(name="s", grammar=STATEMENTS.format(brackets), rules="judgment step a -> b")


def test_a_dangling_else_gets_brackets_or_is_refused():
    bracketed = statements('| "{" s "}"')
    text = "if a while b { if c d } else e"
    assert bracketed.show(bracketed.parse(text)) == text
    n = (bare := statements("")).nodes
    with pytest.raises(Unprintable):
        bare.show(n["IfElse"]("a", n["If"]("b", n["Do"]("c")), n["Do"]("d")))


def test_a_value_without_a_token_has_no_text(sample):
    for phrase in (sample.nodes["Num"](-1), sample.nodes["Var"]("fun")):
        with pytest.raises(Unprintable):
            sample.show(phrase)
        assert str(phrase) == repr(phrase)


def test_significant_line_ends_and_tokens_that_would_merge():
    grammar = """
        start: (line _END)*     -> program(*lines)
        line(value): e
        ?e: "-" e -> neg(e) tight | "--" NAME -> dec(name) tight | NAME -> var(name)
        _END: /\\n/
        NAME: /[a-z]+/
        %ignore " "
    """
    language = Language(name="s", grammar=grammar, rules="judgment step a -> b")
    assert language.show(language.parse(text := "- -a\n--b\n" * 30)) == text


def test_deep_and_long_phrases(sample):
    for text in ("1" + " + 1" * 5000, "ref " * 5000 + "1"):
        assert sample.reads_back(sample.check(sample.parse(text)))
