"""New constructs with their syntax and rules. Each function takes the compiler's clauses."""

from languages.epl.syntax import Arithmetic, Command, Condition
from languages.expr.syntax import Expression
from machines.am.instructions import JMP
from semwb.kit import ADDRESS, Fault, Flow, instruction, node

from . import printing


@node
class Write(Command):
    value: Arithmetic


def with_write(behaviour):
    class Compiling:
        def Write(self, c, frame):
            self.compile(c.value, frame)
            self.emit("WRITE")

    return {
        "grammar": '%extend command: "write" arithmetic -> write',
        "nodes": [Write],
        "printer": printing(Write="write {}"),
        "compiler": Compiling,
        "instructions": [instruction("z --", mnemonic="WRITE")(behaviour)],
        "rules": r"""rule Write
          env |- a => z
          do io.write(f"{numeral(z)}\n")
          ---
          env |- Write(a) ==> done""",
    }


@node
class Swap(Command):
    a: str
    b: str


def with_swap(compiler):
    class Checking:
        def Swap(self, c, scope):
            for name in (c.a, c.b):
                self.use(c, name, scope, ("Var",), "cannot be swapped")

    return {
        "grammar": '%extend command: "swap" NAME NAME -> swap',
        "nodes": [Swap],
        "printer": printing(Swap="swap {} {}"),
        "checker": Checking,
        "compiler": compiler,
        "rules": """rule Swap
          where Variable(m) as p = env[x]
          where Variable(n) as q = env[y]
          do p.value = n
          do q.value = m
          ---
          env |- Swap(x, y) ==> done""",
    }


@node
class For(Command):
    name: str
    first: Arithmetic
    last: Arithmetic
    body: Command


def with_for(comparison):
    class Checking:
        def For(self, c, scope):
            self.use(c, c.name, scope, ("Var",), "cannot count")
            self.check_children(c, scope)

    class Compiling:
        def For(self, c, frame):
            place, end = (frame.level - frame[c.name].level, frame[c.name].offset), self.label()
            self.compile(c.first, frame)
            self.emit("STORE", *place)
            top = self.place(self.label())
            self.emit("LOAD", *place)
            self.compile(c.last, frame)
            self.emit(comparison)
            self.emit("JFALSE", end)
            self.compile(c.body, frame)
            self.emit("LOAD", *place)
            self.emit("LIT", 1)
            self.emit("ADD")
            self.emit("STORE", *place)
            self.emit("JMP", top)
            self.place(end)

    return {
        "grammar": '%extend command: "for" NAME ":=" term "to" term "do" command -> for',
        "nodes": [For],
        "printer": printing(For="for {} := {} to {} do {}"),
        "checker": Checking,
        "compiler": Compiling,
        "rules": """rule For
          env |- Assign(x, a) ==> done
          where step = Assign(x, Add(Name(x), Number(1)))
          env |- While(Compare(Name(x), "<=", b), Sequence((c, step))) ==> done
          ---
          env |- For(x, a, b, c) ==> done""",
    }


@node
class Choose(Arithmetic):
    test: Condition
    then: Arithmetic
    otherwise: Arithmetic


def with_choose(compiler):
    return {
        "grammar": '%extend factor: "{" condition "?" arithmetic "!" arithmetic "}" -> choose',
        "nodes": [Choose],
        "printer": printing(Choose="{{{} ? {} ! {}}}"),
        "compiler": compiler,
        "rules": """rule Choose
          env |- b => t
          env |- (a1 if t else a2) => z
          ---
          env |- Choose(b, a1, a2) => z""",
    }


@node
class Abort(Expression):
    pass


@node
class IfZero(Expression):
    test: Expression
    then: Expression
    otherwise: Expression


@instruction("z --", operands={"to": ADDRESS}, flow=Flow.BRANCH)
def SUnless(m, to, z):
    if z != 0:
        m.pc = to


def with_abort(effect):
    """Expr with a choice and a fault, whose instruction declares this effect on the stack."""

    @instruction(effect)
    def SAbort(m):
        raise Fault("aborted")

    class Compiling:
        def Abort(self, e, scope):
            self.emit("SAbort")

        def IfZero(self, e, scope):
            otherwise, end = self.label(), self.label()
            self.compile(e.test, scope)
            self.emit("SUnless", otherwise)
            self.compile(e.then, scope)
            self.emit("SJump", end)
            self.height -= 1
            self.place(otherwise)
            self.compile(e.otherwise, scope)
            self.place(end)

    return {
        "grammar": """%extend factor: "abort" -> abort
            | "{" expression "?" expression "!" expression "}" -> if_zero""",
        "nodes": [Abort, IfZero],
        "printer": printing(Abort="abort", IfZero="{{{} ? {} ! {}}}"),
        "compiler": Compiling,
        "instructions": [SAbort, SUnless, JMP.renamed("SJump")],
        "rules": """
rule Abort
  ---
  env |- Abort() => raises Fault("aborted")

rule IfZero
  env |- e => n
  env |- (a if n == 0 else b) => z
  ---
  env |- IfZero(e, a, b) => z""",
    }


def rule_for_add(result):
    return f"""replace rule Add
      env |- a => m
      env |- b => n
      ---
      env |- Add(a, b) => {result}"""


def adding(behaviour):
    return {"instructions": [instruction("a b -- c", mnemonic="ADD")(behaviour)]}


def comparing_by_a_table():
    """One rule for all comparisons, so that its pattern does not list the operators."""
    names = "Less Less-Or-Equal Greater Greater-Or-Equal Equal Unequal".split()  # noqa: SIM905
    return "".join(f"remove rule {name}\n" for name in names) + (
        """rule Compare
      env |- a => m
      env |- b => n
      where table = {"<": m < n, "<=": m <= n, ">": m > n, ">=": m >= n, "=": m == n, "<>": m != n}
      ---
      env |- Compare(a, r, b) => table[r]"""
    )


COUNT = "in/out n; var i; while i < n do i := i + 1; n := i."
NESTED = """in/out n, s;
proc P; var t;
  proc Q; [s := s + t; if n > 0 then [n := n - 1; P()]];
  proc R; var u; [u := 7; Q()];
  [t := n + 1; R()];
P()."""
