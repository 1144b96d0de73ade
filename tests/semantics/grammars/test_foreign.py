"""Lists of fields in extensions of hand-written languages."""

import pytest

import semwb
from semantics.definition.sampling import draw
from semantics.runtime.choices import Seeded
from semantics.syntax.tree import walk

GRAMMARS = {
    "epl": """
        %extend term: term "%" factor -> mod(left, right)
        %extend factor: "if" condition "then" arithmetic "else" arithmetic -> choose(test, a, b)
        %extend command: "inc" NAME -> inc(name)
            | "when" condition "then" command "else" command -> when(test, a, b)
    """,
    "clang": """
        %extend factor: "TWICE"i factor -> twice(operand)
        %extend statement: "CLEAR"i place -> clear(place) | "DO"i statements "END"i -> do(body)
    """,
    "kize": """
        %extend term: term "rem"i factor -> rem(left, right)
        %extend action: "loop"i block "once"i ";" -> once(body)
            | "unless"i test statement -> u(e, c)
    """,
    "expr": '%extend factor: "~" factor -> neg(operand) tight',
}


def extended(base):
    return semwb.language(base).extend("mine", grammar=GRAMMARS[base])


@pytest.mark.parametrize("base", GRAMMARS)
def test_new_nodes_are_generated_and_parse_back(base):
    language, made = extended(base), set()
    for seed in range(30):
        tree = draw(language, Seeded(seed))[0]
        made |= (names := {type(node).__name__ for node in walk(tree) if node._is_declared})
        assert not names or language.reads_back(tree), seed
    assert made == language.constructors.keys() - semwb.language(base).constructors.keys()


@pytest.mark.parametrize(
    "command",
    [
        "x := (x + 1) % 2 * 3 - 4 % (5 * 6) % -x",
        "x := (if true then 1 else 2 + 3) * 4",
        "when true then [if true then skip] else inc x",
    ],
)
def test_brackets_are_those_that_are_needed(command):
    language = extended("epl")
    assert language.show(language.parse(f"in/out x; {command}.").block.body) == command


def test_a_new_node_still_needs_a_rule_and_a_clause():
    with pytest.raises(semwb.Rejected, match="Neg has no rule, no compiler clause"):
        extended("expr").validate()


def test_in_kize_a_new_operator_takes_integers():
    language = extended("kize")
    text = "program p begin procedure main begin write(1.5 rem 2); end end"
    with pytest.raises(semwb.Rejected, match="an operand"):
        language.check(language.parse(text))


@pytest.mark.parametrize(
    ("path", "most"), [("unless/epl_unless.py", 15), ("repeat/language.py", 20)]
)
def test_extensions_are_short(root, path, most):
    assert sum(map(bool, (root / "examples" / path).read_text().splitlines())) <= most
