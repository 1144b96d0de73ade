import pytest

import semwb

LOUD = """%%semwb loud --extends expr
replace rule Program
  {} |- e => v
  do io.write(f"{v}!")
  ---
  Program(e) halts done
"""
TALLY = """%%semwb tally-up
start: sum -> program(body)
?sum: atom | sum "+" atom -> add(left, right)
?atom: NUMBER -> num(value)
NUMBER: /[0-9]+/
%%
judgment run   program halts done
judgment eval  sum => value

rule Program
  e => v
  do io.write(str(v))
  ---
  Program(e) halts done
rule Num
  ---
  Num(n) => n
rule Add
  a => m
  b => n
  ---
  Add(a, b) => m + n
"""


def ran(shell, cell):
    shell.run_cell(cell, store_history=True).raise_error()


def refused(shell, cell):
    """The first diagnostic for a cell."""
    return shell.run_cell(cell, store_history=True).error_in_exec.diagnostics[0]


def output(shell, variable, text):
    return semwb.run(semwb.parse(text, shell.user_ns[variable])).output


def test_running_a_cell_again_replaces_its_language(shell):
    ran(shell, TALLY)
    assert output(shell, "tally_up", "2+3") == "5"
    ran(shell, TALLY.replace("m + n", "m * n").replace('"+"', '"*"'))
    assert output(shell, "tally_up", "2*3") == "6"


def test_an_extension_of_a_cell_may_run_again(shell):
    ran(shell, TALLY)
    cell = """%%semwb more --extends tally-up --domains twice
%extend atom: "!" atom -> double(operand)
%%
rule Double
  a => n
  ---
  Double(a) => twice(n)
"""
    for factor in (2, 10):
        shell.user_ns["twice"] = lambda n, factor=factor: factor * n
        ran(shell, cell)
        assert output(shell, "more", "!4+1") == str(4 * factor + 1)


def test_a_compiler_comes_from_a_variable(shell):
    ran(shell, "class Wrong:\n  def Skip(self, c, frame): self.emit('JMP', 0)")
    ran(shell, "%%semwb hasty --extends epl --compiler Wrong\n# the same rules")
    report = semwb.diff(semwb.parse("in/out x; skip; x := 1.", shell.user_ns["hasty"]), ["0"])
    assert report.verdict is semwb.Verdict.DIFFER


@pytest.mark.parametrize(
    ("cell", "line", "culprit", "message"),
    [
        (LOUD.replace("{v}", "{w}"), 4, "w", "not bound"),
        (LOUD.replace("expr", "exrp"), 1, "exrp", "no language"),
        (LOUD.replace("--extends", "--extend"), 1, "--extend", "expected --extends"),
        (LOUD.replace(" expr", ""), 1, "--extends", "needs a value"),
        (LOUD.replace(" --extends expr", ""), 1, "loud", "needs a grammar and rules"),
        (LOUD.replace("loud ", ""), 1, "%%semwb", "needs a name"),
        (LOUD.replace("loud", "expr"), 1, "expr", "another name than its base"),
        (LOUD.replace("loud", "lambda"), 1, "lambda", "cannot be the name"),
        (LOUD.replace("expr", "expr --domains=In,g"), 1, "g", "no variable"),
        (LOUD.replace("expr", "expr --compiler In"), 1, "In", "holds no class"),
        (LOUD + "%%\n%%\n", 8, "%%", "only one line"),
        (TALLY.replace("?atom: NUMBER", "?atom: NUMERAL"), 4, "NUMERAL", "in the grammar"),
        (TALLY.replace("Add(a, b)", "Add(a)"), 22, "Add(a)", "rule Add"),
    ],
)
def test_an_error_has_its_place_in_the_cell(shell, cell, line, culprit, message):
    found = refused(shell, cell)
    assert (found.span.source.name, found.span.line, found.span.text) == ("In[1]", line, culprit)
    assert cell.split("\n")[line - 1][found.span.column - 1 :].startswith(culprit)
    assert message in found.message


def test_an_error_loses_nothing_and_shows_no_traceback(shell, capsys):
    ran(shell, LOUD)
    assert capsys.readouterr().out.startswith("loud: ")
    shown = str(refused(shell, LOUD.replace("{v}", "{w}")))
    assert output(shell, "loud", "1 + 1") == "2!" and capsys.readouterr().out.strip() == shown
    ran(shell, "data = [1]")
    assert "would be lost" in refused(shell, LOUD.replace("loud", "data")).message
    assert shell.user_ns["data"] == [1]


def test_a_cell_is_checked_as_a_definition_is(shell, capsys):
    assert refused(shell, TALLY.replace('sum "+" atom', 'sum "+" sum')).span.line == 3
    capsys.readouterr()
    for number in (2, 3):  # Python would show a warning only once
        ran(shell, LOUD.replace("io.write", "print"))
        assert capsys.readouterr().err.startswith(f"In[{number}]:4:6: warning: ")
