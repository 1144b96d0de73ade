import os
import subprocess
import sys

import pytest


def test_forms_may_share_a_line_or_take_several(cli):
    ran = cli("repl", "skeme", stdin=b"(define (f x) ; (\n  (* x 2))\n\n(f 4) '\na (display 1)")
    assert ran == (0, "#<lambda>\n8\na\n1\n1\n", "")


def test_errors_end_only_their_entry(cli):
    typed = b"(define x 1)\n(car x) (set! x 2)\n)\n(define (f) (f)) (f)\nx\n(x"
    ran = cli("repl", "skeme", "--steps", 1000, stdin=typed)
    assert (ran.status, ran.out) == (0, "1\n#<lambda>\n1\n")
    for complaint in ("wrong type", "no '(' is open", "limit: steps", "never closed"):
        assert complaint in ran.err


def test_read_and_gensym_carry_on_and_quit_leaves(cli):
    ran = cli("repl", "skeme", stdin=b"(gensym)\n(read)\n(a b)\n(gensym)\n(quit)\n5\n")
    assert ran.out == "!S1\n(a b)\n!S2\n"


def test_other_languages_have_none(cli):
    ran = cli("repl", "epl")
    assert ran.status == 2 and "no REPL" in ran.err


def test_a_terminal_has_line_editing():
    pytest.importorskip("readline")
    ours, theirs = pytest.importorskip("pty").openpty()
    command = [sys.executable, "-m", "semwb", "repl", "skeme"]
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs) as child:
        os.close(theirs)

        def up_to_prompt():
            seen = b""
            while not seen.endswith(b"> "):
                seen += os.read(ours, 1000)
            return seen

        try:
            up_to_prompt()
            os.write(ours, b"* 6 7)\x01(\n")  # Ctrl-A goes to the start of the line
            assert b"42" in up_to_prompt()
        finally:
            child.kill()
            os.close(ours)
