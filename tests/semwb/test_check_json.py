import json


def checked(cli, *arguments):
    ran = cli("check", "--json", *arguments)
    return ran.status, json.loads(ran.out)


def test_each_error_has_its_place_and_hint(cli, write):
    write("good.epl", "in/out x; x := 1.")
    write("bad.epl", "in/out total;\ntotal := totl + y.")
    status, data = checked(cli, "good.epl", "bad.epl")
    good, bad = data["files"]
    assert (status, data["result"], bad["result"]) == (2, "rejected", "rejected")
    assert good == {"file": "good.epl", "result": "ok", "diagnostics": []}
    assert len(bad["diagnostics"]) == 2 and bad["diagnostics"][0] == {
        "severity": "error",
        "message": "'totl' is not declared",
        "hint": "did you mean 'total'?",
        "file": "bad.epl",
        "line": 2,
        "column": 10,
        "end_line": 2,
        "end_column": 14,
    }


def test_an_error_may_have_no_place(cli):
    status, data = checked(cli, "missing.epl")
    [diagnostic] = data["files"][0]["diagnostics"]
    assert (status, diagnostic["file"], diagnostic["line"]) == (2, None, None)


def test_a_warning_is_listed_and_rejects_nothing(cli, write):
    rule = "replace rule Program\n  {} |- e => v\n  do print(v)\n  ---\n  Program(e) halts done\n"
    status, data = checked(cli, write("loud.rules", rule), "--lang", "expr")
    [warning] = data["files"][0]["diagnostics"]
    assert (status, data["result"], warning["severity"], warning["line"]) == (0, "ok", "warning", 3)


def test_what_a_definition_prints_stays_out(cli, write):
    write("chatty.py", "import semwb\nprint('hello')\nlanguage = semwb.language('expr')")
    assert checked(cli, "chatty.py")[1]["result"] == "ok"
