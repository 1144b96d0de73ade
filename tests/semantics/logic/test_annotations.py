import pytest

import semwb

GRAMMAR = r"""
start: sum -> program(body)
?sum: atom | sum "+" atom -> add(left, right)
?atom: NUMBER -> num(value) | "yes" -> yes() | "(" sum ")"
NUMBER: /[0-9]+/
%ignore /\s+/
%refuse /no\b|-/ "there is no negation"
"""
RULES = """
static judgment check  program valid done
static judgment type   depth |- expression : type
judgment run           program halts done
judgment show          expression shown done
rule T-Program
  0 |- e : _
  ---
  Program(e) valid done
rule T-Leaf
  ---
  n |- Num(_) : n
rule T-Add
  n + 1 |- a : _  or error "only numbers are added"
  n + 1 |- b : _
  ---
  n |- Add(a, b) : n
rule Program
  e shown done
  ---
  Program(e) halts done
rule Add
  a shown done
  b shown done
  ---
  Add(a, b) shown done
rule Leaf
  _ |- e : depth
  do io.write(str(depth))
  ---
  (Num() | Yes()) as e shown done
"""


@pytest.fixture
def depths(write):
    write("depths/depths.lark", GRAMMAR)
    return semwb.language(write("depths/depths.rules", RULES).parent)


def test_a_premise_without_contexts_has_the_result_for_that_very_phrase(depths):
    assert semwb.run(semwb.parse("1 + (1 + 1) + 1", depths)).output == "2331"


def test_one_node_in_two_places_has_a_result_for_each(depths):
    one, add = depths.nodes["Num"](1), depths.nodes["Add"]
    tree = depths.nodes["Program"](add(add(one, one), one))
    assert semwb.run(semwb.Program(depths, tree)).output == "221"


def test_a_premise_words_the_failure_of_a_goal_that_has_no_rule(depths):
    with pytest.raises(semwb.Rejected, match="only numbers are added"):
        semwb.parse("yes + 1", depths)


@pytest.mark.parametrize(("text", "column"), [("1 + no", 5), ("1 - 1", 3)])
def test_a_refused_construct_has_its_own_message(depths, text, column):
    with pytest.raises(semwb.Rejected, match=f"1:{column}: error: there is no negation"):
        semwb.parse(text, depths)
