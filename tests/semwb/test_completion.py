import pytest


@pytest.fixture
def offered(cli, monkeypatch):
    """Gives what bash is offered at the end of a line: words, or `file` or `dir` for paths."""

    def offered(line):
        monkeypatch.setenv("_SEMWB_COMPLETE", "bash_complete")
        monkeypatch.setenv("COMP_WORDS", f"semwb {line}")
        monkeypatch.setenv("COMP_CWORD", str(len(line.split(" "))))
        ran = cli()
        assert (ran.status, ran.err) == (0, "")
        items = [item.split(",") for item in ran.out.split()]
        return " ".join(word if kind == "plain" else kind for kind, word in items)

    return offered


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("de", "derive"),
        ("check --j", "--json"),
        ("run a.epl --on m", "machine"),
        ("fuzz eu", "euler euler-plus"),
        ("diff a.epl --versus epl-", "epl-shortcircuit"),
        ("new mine --extends k", "kize"),
        ("rules ./", "file"),
        ("diff a.epl ", "file"),
        ("run ", "file"),
        ("prove e", "file"),
        ("prove --all ex", "expr"),
        ("run a.epl --input-file ", "file"),
        ("run a.epl --input ", ""),
        ("fuzz epl --out ", "dir"),
        ("fuzz expr --target p", "postscript"),
        ("run a.expr --target r", "rpn"),
        ("diff a.expr --target r", "rpn"),
        ("run a.epl --lang expr --target r", "rpn"),
    ],
)
def test_what_is_offered(offered, line, words):
    assert offered(line) == words


def test_a_key_press_runs_no_definition(offered, write):
    path = write("mine.py", "open('ran', 'w')")
    assert offered("run a.expr --lang mine.py --target ") == offered("fuzz mine.py --target ") == ""
    assert not path.with_name("ran").exists()


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_each_shell_has_a_script(cli, monkeypatch, shell):
    monkeypatch.setenv("_SEMWB_COMPLETE", f"{shell}_source")
    ran = cli()
    assert ran.status == 0 and f"_SEMWB_COMPLETE={shell}_complete" in ran.out


def test_an_unknown_shell_is_an_error(cli, monkeypatch):
    monkeypatch.setenv("_SEMWB_COMPLETE", "csh_source")
    ran = cli()
    assert ran.status == 2 and "bash_source" in ran.err
