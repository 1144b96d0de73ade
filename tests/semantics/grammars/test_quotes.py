"""Phrases in backquotes, and primes."""

import pytest

import semwb
from semantics.text.diagnostics import SemwbWarning
from semantics.text.source import Source, Span

EPL = {"a": "arithmetic", "b": "condition", "c": "command", "x": "NAME", "op": "relation"}


@pytest.mark.parametrize(
    ("language", "names", "phrase", "code"),
    [
        (
            "epl",
            EPL,
            "while b do x := a1 * (a2 + 1)",
            "While(b, Assign(x, Mul(a1, Add(a2, Number(1)))))",
        ),
        ("epl", EPL, "c1; c2", "Sequence((c1, c2))"),
        ("epl", EPL, "a1 op a2", "Compare(a1, op, a2)"),
        ("epl", EPL, "x", "Name(x)"),
        ("epl", EPL, "true", "Truth(True)"),
        ("clang", {"f": "NAME", "es": "expression*"}, "f(1, es)", "Apply(f, (Number(1), *es))"),
        ("kize", {"e": "expression", "c": "action"}, "while (e) c", "While(e, c)"),
    ],
)
def test_phrases_of_the_bundled_languages(language, names, phrase, code):
    span = Span(Source("phrase", phrase), 0, len(phrase))
    assert semwb.language(language).declared.quoter.code(span, names) == code


def extended(rules):
    heading = "phrases a, b: arithmetic\nphrases x: NAME\n"
    return semwb.language("epl").extend("mine", rules=heading + rules).validate()


def test_a_phrase_is_a_pattern_and_a_term_and_may_have_primes():
    language = extended("""
        replace rule Neg
          env |- `0 - a'` => b'
          env |- `a' * 0` => f'
          do io.write(f"{b'}")
          ---
          env |- `-a'` => max(b', b') + f'
    """)
    assert semwb.run(semwb.parse("in/out x; x := -x.", language), "4").output == "-4x = -4\n"


def test_strings_with_prefixes_are_still_strings():
    rules = (
        "replace rule Neg\n do io.write(f' is {1}' + f' ok' + r', s')\n ---\n env |- Neg(a) => 0"
    )
    language = semwb.language("epl").extend("mine", rules=rules)
    assert semwb.run(semwb.parse("in/out x; x := -x.", language), "4").output.startswith(
        " is 1 ok, s"
    )


def test_an_undeclared_metavariable_gets_a_warning():
    with pytest.warns(SemwbWarning, match="'y' is no metavariable"):
        extended("replace rule Neg\n env |- `a - y` => v\n ---\n env |- `-a` => v")


@pytest.mark.parametrize(
    ("line", "message", "place"),
    [
        ("env |- `a + * b` => v", "goes on with '*'", "*"),
        ("env |- `a +` => v", "not complete", "a +"),
        ("env |- `a := 1` => v", "goes on with ':'", ":"),
        ("env |- `a + b => v", "never closed", "`"),
        ("env |- `a + b'` => v", "'b'' is not bound here", "`a + b'`"),
    ],
)
def test_mistakes_are_located(line, message, place):
    with pytest.raises(semwb.Rejected) as rejected:
        extended(f"replace rule Neg\n {line}\n ---\n env |- Neg(a) => v")
    [first] = rejected.value.diagnostics
    assert message in first.message and first.span.text == place


def test_a_metavariable_needs_a_symbol_of_the_grammar():
    with pytest.raises(semwb.Rejected, match="did you mean 'command'"):
        extended("phrases c: comand")
