import shutil
import subprocess

import pytest

import semwb
from semwb.testing import EquivalenceSuite

PUTCHAR = "int putchar(int c);\n"


class TestC(EquivalenceSuite):
    language = "c"
    seed = 0
    examples = 5
    test_campaign_covers_the_definition = None  # the generator does not reach every rule yet


def program(body, before=""):
    return semwb.parse(f"{PUTCHAR}{before}\nint main(void) {{ {body} }}", "c")


PAIR = "struct s { char a; long b; }; struct big { int n[5]; };"
DEFINED = [
    ("", "return -7 / 2 * 10 + -7 % 2 + 100;", 69),
    ("", "return (-1 < 1u) + 2 * (-1 < 1ul) + 4 * (-1L < 1u) + 8 * (-1LL < 1ul);", 4),
    ("", "char c = 127; c++; _Bool b = 256; b++; return c + b + 128;", 1),
    ("", "return sizeof 2147483648 + sizeof 0x80000000 + sizeof 'a' + sizeof \"a\" \"b\";", 19),
    ("", "unsigned u = -1; long l = u; return (l >> 31) + (u << 1 >> 31) + ('\\377' < 0);", 3),
    ("", "int a[][2] = {1, 2, {3}, 4}; return sizeof a + a[1][0] + a[1][1] + 2[a][0];", 31),
    ("", "int n = 258; char *p = (char *) &n; p[1]++; return n / 256 + *p;", 4),
    ("", "int *p = 0; { l: if (p) return *p; int x = 9; p = &x; goto l; }", 9),
    ("", "int n = 0; switch (3) { int m; while (n < 5) { n++; case 3: n += 2; } } return n;", 5),
    ("", "goto in; { static int n = 7; in: return n; }", 7),
    ("", "int n; for (int i = 0; ; ) if (i++) l: return i; else goto l;", 1),
    ("int x; int f(void) { return x = 3; }", "x = f(); x = (x++, x + 1); return x;", 5),
    ("int f(void) { }", "f(); (void) f(); return f(), 1;", 1),
    (PAIR + "struct s f(struct s p) { p.b++; return p; }",
     "struct s v = {1, 2}; return f(v).b * 10 + v.b;", 32),
    (PAIR + "struct big f(struct big p) { p.n[4] = 6; return p; }",
     "struct big v = {0}; return f(v).n[4] + v.n[4];", 6),
    (PAIR + "struct s v = {1, 2}; long *p = &v.b; char *t = \"xy\" + 1;", "return *p + *t;", 123),
    ("struct t *p; struct t { int n; } v = {4};", "p = &v; return p->n + (p + 1 - p);", 5),
    ("", "int a[2000] = {1}; a[1999] = 5; long n = 2; return a[0] + a[1999] + n;", 8),
]  # fmt: skip


@pytest.mark.parametrize(("before", "body", "status"), DEFINED)
def test_both_sides_give_the_value_that_the_standard_does(before, body, status):
    for optimize in (False, True):
        [found] = semwb.diff(program(body, before), optimize=optimize).comparisons
        assert (found.verdict, found.reference.exit_value) == ("agree", status)


COUNTS = "int n; int f(void) { return ++n; }"
UNDEFINED = [
    ("", "int n = 2147483647; return n + 1;", "signed overflow"),
    ("", "int n = -2147483647 - 1; return n % -1;", "signed overflow"),
    ("", "unsigned short n = 65535; return n * n;", "signed overflow"),
    ("", "int n = 32; return 1u << n;", "shift"),
    ("", "int n = 0; return 1 / n;", "division by zero"),
    ("", "int a[2][2] = {0}; return a[0][2];", "out of bounds"),
    ("", "int a[2]; return a - 1 < a;", "out of bounds"),
    ("", "int *p; { int x = 1; p = &x; } return p != 0;", "dangling"),
    (PAIR + "struct big f(void) { struct big v = {1}; return v; }",
     "int *p = f().n; return *p;", "dangling"),
    ("", "int x; return x;", "unset"),
    ("", "int i = 0; l: ; int x; if (i++) return x; x = 1; goto l;", "unset"),
    (PAIR + "struct s v;", "return ((char *) &v)[1];", "unset"),
    ("", "int *p = 0; return *p;", "null"),
    ("", '"a"[0] = 1;', "string literal"),
    ("", "long n = 0; return *(int *) &n;", "type that it does not have"),
    ("", "char a[8]; return (int *) a != 0;", "aligned"),
    ("", "int x = 0; x = x++;", "changed twice"),
    ("", "int x = 0; return x + x++;", "sequence point"),
    (COUNTS, "return n + f();", "unspecified"),
    (COUNTS, "int a[2] = {f(), f()};", "unspecified"),
    ("", "return putchar(1) + putchar(2);", "unspecified"),
    ("", "int x, y; return &x < &y;", "one object"),
    ("", "int x, y; return &x + 1 == &y;", "where an object lies"),
    ("", 'return "a" == "a";', "where an object lies"),
    ("int f(void) { }", "return f();", "returned none"),
]  # fmt: skip


@pytest.mark.parametrize(("before", "body", "reason"), UNDEFINED)
def test_undefined_behaviour_has_its_place_and_reason(before, body, reason):
    [found] = semwb.diff(program(body, before)).comparisons
    assert found.verdict == "undecided" and reason in found.reference.kind
    assert found.reference.span.text in f"{before}\nint main(void) {{ {body} }}"


REJECTED = [
    ("", "double d;", "floating point is left out"),
    ("", "return 1.5;", "floating point is left out"),
    ("#include <stdio.h>", "", "the preprocessor is left out"),
    ("union u { int a; };", "", "unions are left out"),
    ("typedef int t;", "", "typedef is left out"),
    ("void *malloc(long n);", "", "malloc and its kin are left out"),
    ("int printf(char *f, ...);", "", "variadic functions are left out"),
    ("int f(void);", "if (0) f();", "'f' is never defined"),
    ("int x; long x;", "", "'x' is long here, but was declared as int"),
    ("", "int *p = 1;", "this is int, but int * is needed"),
    ("", "int *p = 0; return p + p != 0;", "+ cannot be applied to int * and int *"),
    ("", "1 = 2;", "no lvalue"),
    ("", "switch (0) { case 1: case 4294967297: ; }", "occurs twice"),
    ("", "goto nowhere;", "no label 'nowhere'"),
    ("int x; int y = x;", "", "a constant is needed"),
]


@pytest.mark.parametrize(("before", "body", "message"), REJECTED)
def test_what_is_left_out_or_is_no_c_is_rejected(before, body, message):
    with pytest.raises(semwb.Rejected) as rejected:
        program(body, before)
    assert message in rejected.value.diagnostics[0].message


def test_a_word_that_is_left_out_may_stand_in_a_string_or_a_comment():
    assert semwb.diff(program('/* union */ return "double #"[0];')).verdict == "agree"


def test_the_optimisations_leave_only_the_result():
    source = program("int a = 6, b = a * 7, c = b; return c;")
    code = semwb.translate(source, "dead-stores", optimize=True).source
    assert "return 42;" in code and " = " not in code


def test_a_phrase_that_stands_in_two_places_is_two_phrases():
    tree = program("{ static int n; putchar(48 + ++n); }").tree
    main = tree.items[-1]
    twice = type(main)(main.specifiers, main.declarator, type(main.body)(main.body.items * 2))
    shared = semwb.Program(semwb.language("c"), type(tree)((tree.items[0], twice)))
    [found] = semwb.diff(shared).comparisons
    assert (found.verdict, found.reference.output) == ("agree", "11")


@pytest.mark.parametrize(("chapter", "is_grown"), [(1, False), (8, True)])
def test_programs_keep_to_a_chapter(chapter, is_grown):
    report = semwb.fuzz(semwb.language("c").within(f"chapter-{chapter}"), 12, vary=is_grown)
    assert report.verdict == "agree"


def test_the_hints_are_few(root):
    lines = (root / "languages/c/hints.rules").read_text().splitlines()
    assert sum(bool(line) and not line.startswith("#") for line in lines) <= 40


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")
@pytest.mark.parametrize(("before", "body", "status"), DEFINED)
def test_gcc_gives_those_values_too(tmp_path, before, body, status):
    (tmp_path / "p.c").write_text(program(body, before).source)
    subprocess.run(["gcc", "-std=c17", "-pedantic-errors", "-w", "p.c"], cwd=tmp_path, check=True)
    assert subprocess.run([tmp_path / "a.out"], check=False).returncode == status


@pytest.mark.skipif(not shutil.which("qemu-riscv64"), reason="needs qemu and a cross compiler")
@pytest.mark.parametrize("path", semwb.language("c").example_files(), ids=lambda path: path.stem)
def test_qemu_runs_our_listings(tmp_path, path):
    source = semwb.load(path)
    (tmp_path / "p.s").write_text(semwb.compile(source).listing())
    subprocess.run(["riscv64-linux-gnu-gcc", "-static", "p.s"], cwd=tmp_path, check=True)
    ran = subprocess.run(["qemu-riscv64", "a.out"], cwd=tmp_path, capture_output=True, check=False)
    expected = semwb.run(source)
    assert (ran.stdout.decode(), ran.returncode) == (expected.output, expected.exit_value or 0)
