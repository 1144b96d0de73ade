"""What a field may hold, from a list of fields or from its annotation and by trial."""

import pytest

import semwb
from languages.epl import syntax as s
from proofs.exhaustive.enumeration import Space
from semantics.grammars.kinds import constructors_of
from semwb.kit import Builder, Language

SUMS = """
?start: sum
?sum: atom | sum "+" atom -> add(left, right)
?atom: NUMBER -> num(value) | "(" sum ")" %s
NUMBER: /[0-9]+/
%%ignore " "
"""


def test_trials_tell_names_from_operators(epl):
    schema = epl.schema
    [name], [_, relation, _] = schema.fields(s.Name).kinds, schema.fields(s.Compare).kinds
    assert schema.values(name, ["x", "while"], []) == ["x"]
    assert set(schema.values(relation, ["x"], [])) == {"<", "<=", ">", ">=", "=", "<>"}
    assert schema.kind((s.Sequence, "commands")).least == 2
    assert "Add" in constructors_of(schema.kind((s.Assign, "value")))


def test_a_list_of_fields_needs_no_trial():
    language = Language(name="sums", grammar=SUMS % "", rules="judgment step  a --> b")
    field = language.nodes["Num"], "value"
    takes = [language.schema.takes(field, value) for value in (7, -7, "7", True)]
    assert takes == [True, False, False, False] and "samples" not in vars(language.schema)


def test_what_a_method_of_the_builder_makes_is_listed_too():
    class Building(Builder):
        def negative(self, value):
            return self._constructors["num"](-value)

    class Printing:
        def Num(self, e):
            return str(e.value)

    plain = Language(name="sums", grammar=SUMS % "", rules="judgment step  a --> b")
    signed = plain.extend(
        "signed", grammar='%extend atom: "-" NUMBER -> negative', builder=Building, printer=Printing
    )
    texts = [
        [each.show(t) for t in Space(each, "x", [-1, 2]).programs(1)] for each in (plain, signed)
    ]
    assert texts == [["2"], ["-1", "2"]]


@pytest.mark.parametrize(
    ("name", "size", "programs"), [("expr", 5, 92), ("epl", 6, 242), ("oneaddr", 5, 131)]
)
def test_the_counts_of_small_programs(name, size, programs):
    space = Space(semwb.language(name), "xy", [-1, 0, 1, 2])
    assert sum(1 for nodes in range(size + 1) for _ in space.programs(nodes)) == programs
