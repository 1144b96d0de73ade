"""The REPL of languages whose programs are expressions. skeme's is tested with skeme."""

import pytest

from semwb import registry

EXTENSION = '''
import semwb
language = semwb.language("expr").extend("mine", rules="""{}""")
'''


def test_an_expression_may_take_several_lines(cli):
    assert cli("repl", "expr", stdin=b"1 + 2\n\nlet x = 2\n\nin x *\n3\n4") == (0, "3\n6\n4\n", "")


def test_an_error_ends_only_its_entry(cli):
    ran = cli("repl", "expr", stdin=b"y\n1 +\n* 2\n5\n(1")
    assert (ran.status, ran.out) == (0, "5\n")
    for complaint in ("input:1:1: error: the variable 'y'", "input:2:1: error", "the file ends"):
        assert complaint in ran.err


def test_a_value_that_the_rules_drop_is_shown(cli):
    typed = b"begin out 1; (2, 3) end\nbegin 1/0 end\nbegin label l; l: goto l end\nbegin 4 end"
    ran = cli("repl", "euler", "--steps", 1000, stdin=typed)
    assert ran.out == "1\n[2, 3]\n4\n"
    assert "division by zero" in ran.err and "limit: steps" in ran.err


def test_a_value_that_a_judgment_prints_is_shown_once(cli, write):
    rules = """
        judgment show  value shown done
        replace rule Program
          {} |- e => v
          v shown done
          ---
          Program(e) halts done
        rule Show
          do io.write(f"it is {v}")
          ---
          v shown done
    """
    assert cli("repl", write("mine.py", EXTENSION.format(rules)), stdin=b"2*3").out == "it is 6\n"


@pytest.mark.parametrize("name", registry.BUNDLED)
def test_which_languages_have_one(cli, name):
    ran = cli("repl", name)
    if name in ("expr", "euler", "euler-plus", "skeme"):
        assert ran == (0, "", "")
    else:
        assert ran.status == 2 and "its programs are not expressions" in ran.err


def test_a_declared_language_has_one(cli, root):
    typed = b"# a comment\nlet f = fun x: int => x + 1 in\n  f(2)\n1 + true\n(1, false)"
    ran = cli("repl", root / "examples/lambda", stdin=typed)
    assert ran.out == "3\n(1, false)\n" and ran.err.startswith("input:1:5: error: ")
