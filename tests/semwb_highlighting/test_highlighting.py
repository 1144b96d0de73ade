import json
import re
import subprocess
import sys
import tomllib
from importlib.metadata import EntryPoint

import pytest

import semwb
from semwb.render.paint import coloured
from semwb_highlighting import textmate
from semwb_highlighting.lexer import TOKENS, RulesLexer

ROLES = {token: role.name.lower() for role, token in TOKENS.items()}


def marked(text):
    """The tokens of a text that are neither variables nor punctuation, each with its role."""
    tokens = RulesLexer().get_tokens(text)
    pairs = [(ROLES.get(token, "variable"), word) for token, word in tokens]
    return " ".join(f"{role}:{word}" for role, word in pairs if role != "variable")


LINES = {
    "rule While-True  # again": "declaration:rule declared:While-True comment:# again",
    "replace rule Add": "declaration:replace rule declared:Add",
    "generate rule Countdown": "declaration:generate rule declared:Countdown",
    "property Big-Equals-Small": "declaration:property declared:Big-Equals-Small",
    "judgment run  p halts done": "declaration:judgment declared:run arrow:halts constant:done",
    "static judgment type  g, h |- e : t": "declaration:static judgment declared:type "
    "arrow:|- arrow::",
    "relation step  term -->* term": "declaration:relation declared:step arrow:-->*",
    "state store = {}": "declaration:state declared:store operator:=",
    "phrases e, v': atom": "declaration:phrases",
    "weight T-Loc 0, Rec 0.3": "declaration:weight operator:- constructor:Loc number:0 "
    "constructor:Rec number:0.3",
    "draw str = pick('a')": "declaration:draw declared:str operator:= string:'a'",
    "variable Var": "declaration:variable constructor:Var",
    "binder `fun x: s => e`: x in e": "declaration:binder phrase:`fun x: s => e` keyword:in",
    "form value = `n`": "declaration:form declared:value operator:= phrase:`n`",
    "context E = `E + e`": "declaration:context declared:E operator:= phrase:`E + e`",
    "open type": "declaration:open",
    "equal type up to renaming": "declaration:equal declaration:up to renaming",
    r'typeset "as" as \#`[  # a': r'declaration:typeset string:"as" declaration:as latex:\#`[ '
    "comment:# a",
    "typeset f(e, x) as e'[x]": "declaration:typeset declared:f(e, x) declaration:as latex:e'[x]",
    "  given {} |- e : t": "keyword:given arrow:|-",
    "  -----": "bar:-----",
    "  e ~> `a # 'b`": "arrow:~> phrase:`a # 'b`",
    "  where t = g[x]  or error f'no {x}'": "keyword:where operator:= keyword:or error "
    "string:f'no {x}'",
    "  together for p in ps: p ==> done": "keyword:together keyword:for keyword:in arrow:==> "
    "constant:done",
    # Primes begin no string, even after a letter that may be a string's prefix.
    "  v' => (f', b'', r')": "arrow:=>",
    "  f' => v'": "arrow:=>",
    "  do g(f' {x}: ', u')": "keyword:do string:f' {x}: '",
    "  `if a\n  # b` => `open\n  ---": "phrase:`if a\n  # b` arrow:=> phrase:`open\n bar:---",
    '  do io.write("# `")': 'keyword:do string:"# `"',
    # The words of declarations are not reserved.
    "  state |- form => context": "arrow:|- arrow:=>",
    "  typeset |- open as e => equal": "arrow:|- keyword:as arrow:=>",
    "  form => variable": "arrow:=>",
    "  variable ~> weight": "arrow:~>",
    "  given |- rule => draw": "arrow:|- arrow:=>",
}


@pytest.mark.parametrize("line", LINES)
def test_each_form_of_the_notation(line):
    assert marked(f"# above\n{line}\n") == f"comment:# above {LINES[line]}"


def test_the_lexer_loses_nothing_and_finds_every_rule(root):
    paths = [*root.glob("languages/**/*.rules"), *root.glob("examples/**/*.rules")]
    assert len(paths) > 10
    for text in (path.read_text(encoding="utf-8") for path in paths):
        assert "".join(word for _, _, word in RulesLexer().get_tokens_unprocessed(text)) == text
        names = re.findall(r"declaration:(?:\w+ )?rule declared:(\S+)", marked(text))
        assert names == re.findall(r"(?m)^(?:\w+ )?rule (\S+)", text)


def test_the_entry_point_leads_to_the_lexer(root):
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    [(name, value)] = project["entry-points"]["pygments.lexers"].items()
    assert EntryPoint(name, value, "pygments.lexers").load() is RulesLexer
    assert RulesLexer.aliases == ["semwb"]


def test_the_lexer_loads_beside_a_package_that_hides_one_of_ours(root, write):
    folder = write("machines.py", "").parent
    script = f"import sys; sys.path.insert(1, {str(root)!r}); import semwb_highlighting.lexer"
    assert subprocess.run([sys.executable, "-c", script], cwd=folder).returncode == 0


def test_the_textmate_grammar_is_current(root):
    """To renew it, write the output of `python -m semwb_highlighting.textmate` over it."""
    folder = root / "editors/vscode"
    [entry] = json.loads((folder / "package.json").read_text())["contributes"]["grammars"]
    assert (folder / entry["path"]).read_text() == textmate.grammar()
    assert json.loads(textmate.grammar())["scopeName"] == entry["scopeName"]


def test_rules_are_coloured_on_a_terminal_only(cli, monkeypatch):
    assert cli("rules", "epl").out == semwb.rules("epl")
    monkeypatch.setattr("semwb.cli.console.paint", lambda: coloured)
    shown = cli("rules", "epl").out
    assert f"{coloured('rule', 'keyword')} {coloured('While-True', 'name')}" in shown
    assert re.sub(r"\x1b\[[\d;]+m", "", shown) == semwb.rules("epl")
