import pytest

import semwb
from languages.epl import syntax as s
from semwb.kit import Abrupt, State, case, instruction, node


@node
class Double(s.Arithmetic):
    operand: s.Arithmetic


class Printing:
    def Double(self, a):
        return f"double({self.show(a.operand)})"


class Compiling:
    def Double(self, a, frame):
        self.compile(a.operand, frame)
        self.emit("DOUBLE")


class Generating:
    @case(s.Arithmetic, 3)
    def Double(self, scope, size):
        return Double(self.expression(scope, size))


@instruction("z -- w")
def DOUBLE(m: State, z):
    return z + z


PARTS = {
    "grammar": '%extend factor: "double" "(" arithmetic ")" -> double',
    "nodes": [Double],
    "rules": "rule Double\n env |- a => n\n ---\n env |- Double(a) => 2 * n",
    "printer": Printing,
    "compiler": Compiling,
    "generator": Generating,
    "instructions": [DOUBLE],
}


def both(text, language, given):
    program = semwb.parse(text, language)
    return {semwb.run(program, given, on=side).output for side in ("reference", "machine")}


def complaint(language, **parts):
    with pytest.raises(semwb.Rejected) as caught:
        language.extend("mine", **parts).validate()
    return str(caught.value)


def test_inherited_rules_and_clauses_recurse_into_the_extension(epl):
    text = "in/out x; proc P; while double(x) < 20 do x := 1 + double(x); P()."
    assert both(text, epl.extend("mine", **PARTS), "1") == {"x = 15\n"}


def test_the_base_stays_as_it_was(epl):
    before = semwb.rules(epl), semwb.fuzz(epl, 20).mean_nodes
    assert semwb.fuzz(epl.extend("mine", **PARTS), 20).verdict == "agree"
    assert (semwb.rules(epl), semwb.fuzz(epl, 20).mean_nodes) == before
    assert both("in/out double; double := 2.", epl, "0") == {"double = 2\n"}
    assert "DOUBLE" not in epl.target().machine.instructions


def test_extensions_stack(root):
    stacked = semwb.language(root / "examples/parameters").extend("mine", **PARTS)
    assert both("in/out x; proc P(n, var r); r := double(n); P(double(x), x).", stacked, "3") == {
        "x = 12\n"
    }
    on_variant = semwb.language("epl-shortcircuit").extend("mine", **PARTS)
    assert both("in/out x; if x = 0 or double(1 / x) > 0 then x := 5.", on_variant, "0") == {
        "x = 5\n"
    }
    assert semwb.fuzz(stacked, 40).verdict == semwb.fuzz(on_variant, 40).verdict == "agree"


def test_a_primitive_and_an_instruction_can_be_replaced(epl):
    @instruction("a b -- c")
    def DIV(m, a, b):
        return a // b

    floor = epl.extend("floor", domains={"quotient": lambda m, n: m // n}, instructions=[DIV])
    assert both("in/out x; x := x / 2.", floor, "-7") == {"x = -4\n"}
    assert both("in/out x; x := x / 2.", epl, "-7") == {"x = -3\n"}


def test_a_production_and_a_static_check_can_be_replaced(epl):
    class NoSkip:
        def Skip(self, c, scope):
            self.error(c, "nothing to do")

    changed = epl.extend("mine", grammar="%override NUMBER: /[01]+/", checker=NoSkip)
    with pytest.raises(semwb.Rejected, match="'2' has no meaning"):
        semwb.parse("in/out x; x := 2.", changed)
    with pytest.raises(semwb.Rejected, match="1:25: error: nothing to do"):
        semwb.parse("in/out x; while true do skip.", changed)


def test_an_inherited_generator_makes_the_node_that_replaces_its_own(epl):
    @node
    class Neg(s.Arithmetic):
        operand: s.Arithmetic

    report = semwb.fuzz(epl.extend("mine", nodes=[Neg]), 30)
    assert report.verdict == "agree" and "Neg" not in report.unreached_rules


@pytest.mark.parametrize(
    ("left_out", "lack"),
    [
        ("rules", "rule"),
        ("printer", "printer clause"),
        ("compiler", "compiler clause for target 'am'"),
        ("generator", "generator case"),
    ],
)
def test_what_a_node_lacks_is_named_before_any_run(epl, left_out, lack):
    parts = {name: part for name, part in PARTS.items() if name != left_out}
    assert complaint(epl, **parts) == f"error: mine: the node Double has no {lack}"


def test_removing_all_the_rules_of_a_node_is_noticed(epl):
    assert "the node Skip has no rule" in complaint(epl, rules="remove rule Skip")


def test_misspelt_names_are_errors(epl):
    class Typo:
        def Whlie(self, c, frame):
            pass

    assert "did you mean 'While'?" in complaint(epl, compiler=Typo)
    assert "did you mean 'While'?" in complaint(epl, checker=Typo)
    assert "no target 'vm'" in complaint(epl, compiler={"vm": Typo})
    assert "did you mean 'skip'?" in complaint(epl, grammar='%extend command: "pass" -> skp')
    assert "comand" in complaint(epl, grammar='%extend comand: "pass" -> skip')
    assert "did you mean 'Call'?" in complaint(epl, busy=["Cal"])


def test_a_node_class_needs_its_decorator(epl):
    class Plain(s.Command):
        body: s.Command

    assert "put @node above its class" in complaint(epl, nodes=[Plain])


def test_rules_in_a_python_file_are_reported_at_their_own_line(epl):
    message = complaint(epl, rules="replace rule Skip\n ---\n env |- Skip() ==> dnoe")
    assert message.startswith("<mine rules>:3:20: error: rule Skip: 'dnoe' is not bound")
    message = complaint(epl, rules="remove rule Nonesuch")
    assert message.startswith(__file__) and "no rule Nonesuch to remove" in message


def test_targets_can_be_changed_one_by_one():
    class Off:
        def Number(self, e, scope):
            self.emit("RCstI", e.value + 1)

    expr = semwb.language("expr").extend("mine", compiler={"rpn": Off}, targets={"indexed": None})
    verdicts = {c.rival: c.verdict for c in semwb.diff(semwb.parse("1", expr)).comparisons}
    assert verdicts == {"stack": "agree", "rpn": "differ", "postscript": "agree"}


def test_two_finished_extensions_can_be_combined(root):
    repeat, parameters = [
        semwb.language(root / "examples" / name) for name in ("repeat", "parameters")
    ]
    combined = semwb.language("epl-shortcircuit").plus(repeat).plus(parameters).plus(repeat)
    text = "in/out x; proc P(var r); repeat r := r - 1 until r = 0 or 1 / r > 5; P(x)."
    assert both(text, combined, "3") == {"x = 0\n"}
    assert semwb.fuzz(combined, 40).verdict == "agree"
    with pytest.raises(semwb.Rejected, match="do not extend the same language"):
        repeat.plus(semwb.language("expr"))


def test_break_takes_one_rule_beside_the_inherited_ones(epl):
    @node
    class Break(s.Command):
        pass

    class Leave(Abrupt):
        pass

    class Clauses:
        def Break(self, c, *rest):
            return "break"

    rules = """
    rule Break
      ---
      env |- Break() ==> raises Leave()
    rule While-Break
      env |- b => True
      env |- c ==> raises Leave()
      ---
      env |- While(b, c) ==> done
    """
    mine = epl.extend(
        "break",
        grammar='%extend command: "break" -> break',
        nodes=[Break],
        domains=[Leave],
        rules=rules,
        printer=Clauses,
        compiler=Clauses,
        generator=type("Making", (), {"makes": (Break,)}),
    )
    program = semwb.parse(
        "in/out x; while true do [x := x + 1; if x = 5 then break]; x := -x.", mine
    )
    assert semwb.run(program, "0").output == "x = -5\n"


def test_the_parts_of_a_definition_are_checked(epl):
    assert "takes a class" in complaint(epl, printer=Printing())
    assert "subclass of Compiler" in complaint(epl, targets={"other": Compiling})
    assert "each with its dot" in complaint(epl, suffixes=["epl"])
