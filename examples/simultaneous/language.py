"""Expr with a simultaneous `let`: no binding sees another of the same `let`.

The idea is from Peter Sestoft's *Programming Language Concepts*. README.md has the lesson.
"""

import semwb
from languages.expr import compiler
from languages.expr import syntax as s
from languages.expr.check import ExprChecker
from languages.expr.compiler import Names
from languages.expr.generator import ExprGenerator
from semantics.syntax.scopes import Scope
from semwb.kit import case

RULES = """
judgment declare   env, inner |- binding declared done

replace rule Let
  where inner = dict(env)
  for d in bindings: env, inner |- d declared done
  inner |- e => v
  ------------------------------------------------
  env |- Let(bindings, e) => v

replace rule Binding
  env |- e => v
  do inner[x] = v
  -----------------------------------------
  env, inner |- Binding(x, e) declared done
"""


class Checking(ExprChecker):
    def Let(self, e: s.Let, scope: Names) -> None:
        inner = Scope(scope)
        for binding in e.bindings:
            self.check(binding.value, scope)
            inner[binding.name] = binding
        self.check(e.body, inner)


class OnTheStack(compiler.StackCompiler):
    def bindings_and_body(self, e: s.Let, scope: Names) -> None:
        inner = Scope(scope)
        for binding in e.bindings:
            self.compile(binding.value, scope)
            inner[binding.name] = self.height
        self.compile(e.body, inner)


class Generating(ExprGenerator):
    @case(s.Expression, 3)
    def Let(self, scope: Names, size: int) -> s.Expression | None:
        count = self.choices.pick((1, 2, 2, 3))
        if size < 2 * count:
            return None
        inner, bindings = Scope(scope), []
        shares = self.split((size - count) // 3, count)
        for share in shares:
            name = self.choices.pick(self.names)
            bindings.append(s.Binding(name, self.expression(scope, share)))
            inner[name] = name
        return s.Let(tuple(bindings), self.expression(inner, size - count - sum(shares)))


language = semwb.language("expr").extend(
    "expr-simultaneous", rules=RULES, checker=Checking, generator=Generating,
    compiler={"stack": OnTheStack}, targets={"indexed": None, "rpn": None, "postscript": None},
)  # fmt: skip
