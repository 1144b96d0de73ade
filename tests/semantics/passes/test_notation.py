"""Passes as rules: copying, fresh names, places, and what is refused."""

import pytest

import semwb
from semwb.kit import Language, pass_of, walk

NORMALISE, CONVERT = "1-normalise.pass", "2-convert.pass"
GRAMMAR = """
start: statement* -> program(*body)
?statement: "say" sum ";" -> say(value)
          | NAME "=" sum ";" -> set(name, value)
          | "skip" ";" -> skip()
?sum: atom | sum "+" atom -> add(left, right)
?atom: NUMBER -> num(value) | NAME -> var(name)
NAME: /%s/
NUMBER: /\\d+/
%%ignore " "
"""
RULES = """
judgment run   program halts done
rule Program
  ---
  Program(body) halts done
"""
HEADING = """pass change
phrases a, b: sum
phrases x: NAME
judgment change   phrase ~> phrase
"""
FOLD = """
rule Fold
  a ~> Num(m)
  b ~> Num(n)
  ---
  `a + b` ~> Num(m + n)
"""
NAMING = """
rule Say
  fresh x
  ---
  `say a;` ~> [`x = a;`, `say x;`]
"""


def changed(rules, text, names="[a-zA-Z]\\w*"):
    passes = [pass_of(HEADING + rules)]
    language = Language(name="tiny", grammar=GRAMMAR % names, rules=RULES, passes=passes)
    return " ".join(semwb.translate(semwb.parse(text, language), "change").source.split())


def test_a_node_is_copied_if_it_has_no_rule_or_none_applies():
    assert changed(FOLD, "y = 1 + 2 + y + 3; say 4 + 5;") == "y = 3 + y + 3; say 9;"


def test_a_copy_does_not_translate_again_what_a_failed_rule_has():
    """Or each level of this sum would double the work."""
    text = "say y" + " + 1" * 3000 + ";"
    assert changed(FOLD, text).count("+") == 3000


def test_an_item_of_a_list_may_become_none_or_several():
    drop = "rule Skip\n ---\n Skip() ~> []\n"
    assert changed(drop + NAMING, "skip; say 1; skip;") == "t1 = 1; say t1;"


def test_fresh_names_avoid_those_of_the_program_in_either_case():
    assert changed(NAMING, "say t1; say T3;") == "t2 = t1; say t2; t4 = T3; say t4;"


@pytest.mark.parametrize(
    ("names", "text", "expected"),
    [
        ("[a-z]+", "say ta;", "tb = ta; say tb;"),
        ("%[a-z0-9]+", "say %t1;", "%t2 = %t1; say %t2;"),
        ("r[0-9]+", "say r1;", "r2 = r1; say r2;"),
        ("[a-z]", "say a;", "b = a; say b;"),
    ],
)
def test_fresh_names_are_tokens_of_the_next_language(names, text, expected):
    assert changed(NAMING, text, names) == expected


def test_a_terminal_that_runs_out_of_names_is_said_to():
    with pytest.raises(semwb.Rejected, match="more fresh tokens than NAME can spell"):
        changed(NAMING, "say 1;" * 27, "[a-z]")


def test_a_pass_that_loops_is_stopped():
    with pytest.raises(semwb.Rejected, match="pass change fails: limit: steps"):
        changed("rule Again\n Skip() ~> s\n ---\n Skip() ~> s\n", "skip;")


def test_every_node_of_an_intermediate_program_has_its_place_in_the_source(pipeline):
    program = semwb.parse("(fun x: int => print(x - 1)) 7", pipeline())
    places = {type(n).__name__: n.span.text for n in walk(semwb.translate(program, "convert").tree)}
    assert (places["Minus"], places["Out"]) == ("x - 1", "print(x - 1)")
    assert places["Clo"] == "fun x: int => print(x - 1)"
    code = semwb.compile(program)
    assert [op.span.text for op in code.ops.values() if op.instruction.mnemonic == "SUB"] == [
        "x - 1"
    ]


def test_a_rule_of_a_pass_may_ask_the_static_rules_of_both_languages(pipeline):
    typed = "  {} |- e : `int`\n  {} |- e ~> k\n  in anf: {} |- k : `int`\n  ---"
    folder = pipeline((NORMALISE, "  {} |- e ~> k\n  -----------------------------", typed))
    assert semwb.diff(semwb.parse("let f = fun x: int => x in f 2", folder)).verdict == "agree"


def test_the_functions_of_the_next_language_have_its_prefix(pipeline):
    folder = pipeline((CONVERT, "free(k) - {x}", "closures.free(j) - {x}"))
    program = semwb.parse("let y = 1 in (fun x: int => fun z: int => x - y) 2 3", folder)
    assert semwb.diff(program).verdict == "agree"


def test_helpers_come_from_passes_py(pipeline):
    helper = "passes.py", "", "def backwards(names):\n    return sorted(names, reverse=True)\n"
    folder = pipeline(helper, (CONVERT, "sorted(", "backwards("))
    program = semwb.load(folder / "examples/capture.passes", folder)
    assert "clo[t3 t2]" in semwb.translate(program, "convert").source


@pytest.mark.parametrize(
    ("name", "old", "new", "message", "place"),
    [
        (NORMALISE, "pass normalise to anf", "pass normalise into anf", "begins with its", "pass"),
        (NORMALISE, "to anf", "to amf", "there is no language 'amf'", "amf"),
        (NORMALISE, "anf.block", "amf.block", "not the next language", "amf"),
        (NORMALISE, "anf.block", "anf.blok", "no rule or terminal 'blok'", "blok"),
        (NORMALISE, "anf.Program", "anf.Progam", "anf has no 'Progam'", "anf.Progam"),
        (NORMALISE, "anf`z <- n; k`", "`z <- n; k`", "of the other language only", "k"),
        (NORMALISE, "anf`z <- out x; k`", "anf`z <- out e; k`", "other language only", "e"),
        (NORMALISE, "judgment normalise ", "judgment whole ", "needs a judgment", "pass"),
        (NORMALISE, "  fresh z\n", "  fresh k\n", "stands for no terminal", "k"),
        (NORMALISE, "where y = ren[x]", "ren |- `x` => y", "arrow of no declared", "ren |-"),
        (NORMALISE, "where y = ren[x]", "where y = io.read()", "'io' is not bound", "io"),
        (NORMALISE, "given {} |- e : t", "given {} |- e ~> k", "a given is a static", "given"),
        (NORMALISE, "", "variable Var\n", "a pass cannot declare 'variable'", "variable"),
        (NORMALISE, "", "pass second\n", "a file holds one pass", "pass second"),
        (NORMALISE, "", "rule T\n ---\n g |- `n` : `int`\n", "its own judgments", "g |-"),
        (CONVERT, "pass convert", "pass normalise", "already is a pass", "pass"),
        (CONVERT, "to closures", "to closures under -O", "stay in its language", "pass"),
        (CONVERT, "to closures", "to closures after nomalise", "no pass nomalise", "pass"),
        (CONVERT, "Convert-Types", "Normalise-Types", "already is a property", "property"),
        ("anf/anf.rules", "# A-normal", 'extends ".."\n# A-normal', "leads back to itself", ".."),
    ],
)
def test_a_mistake_is_refused_when_the_definition_loads(pipeline, name, old, new, message, place):
    [first, *_] = semwb.check(pipeline((name, old, new)))
    assert message in first.message
    assert first.span.source.name.endswith(name) and first.span.text.startswith(place)


def test_a_pass_cannot_use_the_primitives_of_the_rules(pipeline):
    shared = "domains.py", "", "def minus(a, b):\n    return a - b\n"
    [first] = semwb.check(pipeline(shared, (CONVERT, "n + 1, k", "minus(n, -1), k")))
    assert "'minus' is not bound" in first.message


def test_fresh_is_a_plain_variable_outside_passes():
    rules = RULES + "judgment same  x ~> x\nrule A\n fresh ~> y\n ---\n [fresh] ~> y\n"
    Language(name="tiny", grammar=GRAMMAR % "[a-z]+", rules=rules).validate()


def test_passes_run_in_the_order_of_their_files_with_numbers_as_numbers(pipeline):
    late = "10-late.pass", "", "pass late\njudgment late  phrase ~> phrase\n"
    early = "9-early.pass", "", "pass early after normalise\njudgment early  phrase ~> phrase\n"
    names = [each.name for each in semwb.language(pipeline(late, early)).passes]
    assert names == ["normalise", "early", "convert", "late"]


def test_a_new_pass_file_is_seen_by_a_running_process(pipeline):
    folder = pipeline()
    assert len(semwb.language(folder).passes) == 2
    (folder / "3-late.pass").write_text("pass late\njudgment late  phrase ~> phrase\n")
    assert len(semwb.language(folder).passes) == 3


def test_rules_prints_and_typesets_the_passes(cli, pipeline):
    text = cli("rules", pipeline()).out
    assert text.index("rule App") < text.index("pass normalise to anf") < text.index("rule C-Fn")
    latex = cli("rules", pipeline(), "--format", "latex").out
    assert r"\rulePassesConvertCFn" in latex and "fresh" in latex and "`" not in latex
