"""EPL as one would write it by hand: a plain `match` interpreter, to measure the rules against.

It counts no steps and bounds no numbers, so it does less work than the rules do.
"""

from __future__ import annotations

import operator
from typing import Any

from languages.epl import syntax as s
from semantics.runtime.limits import roomy

Environment = dict[str, Any]
RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


def run(program: Any, values: list[int]) -> str:
    env = {x.name: [z] for x, z in zip(program.variables, values, strict=True)}
    roomy(lambda: execute(program.block, env))  # as the rules are run
    return "".join(f"{name} = {cell[0]}\n" for name, cell in env.items())


def execute(command: Any, env: Environment) -> None:
    match command:
        case s.Assign(x, a):
            env[x][0] = evaluate(a, env)
        case s.Sequence(commands):
            for each in commands:
                execute(each, env)
        case s.IfElse(b, then, otherwise):
            execute(then if evaluate(b, env) else otherwise, env)
        case s.If(b, then):
            if evaluate(b, env):
                execute(then, env)
        case s.While(b, body):
            while evaluate(b, env):
                execute(body, env)
        case s.Call(p):
            block, home = env[p]
            execute(block, home)
        case s.Block(declarations, body):
            inner = dict(env)
            for declaration in declarations:
                declare(declaration, inner)
            execute(body, inner)


def declare(declaration: Any, env: Environment) -> None:
    match declaration:
        case s.Var(x):
            env[x] = [0]
        case s.Const(x, z):
            env[x] = [z]
        case s.Proc(p, block):
            env[p] = block, env


def evaluate(expression: Any, env: Environment) -> Any:
    match expression:
        case s.Name(x):
            return env[x][0]
        case s.Number(z) | s.Truth(z):
            return z
        case s.Add(a, b):
            return evaluate(a, env) + evaluate(b, env)
        case s.Sub(a, b):
            return evaluate(a, env) - evaluate(b, env)
        case s.Compare(a, relation, b):
            return RELATIONS[relation](evaluate(a, env), evaluate(b, env))
        case s.Mul(a, b):
            return evaluate(a, env) * evaluate(b, env)
        case s.Div(a, b):
            m, n = evaluate(a, env), evaluate(b, env)
            return abs(m) // abs(n) * (1 if (m < 0) == (n < 0) else -1)
        case s.Neg(a):
            return -evaluate(a, env)
        case s.Not(b):
            return not evaluate(b, env)
        case s.And(a, b):
            return evaluate(a, env) & evaluate(b, env)
        case s.Or(a, b):
            return evaluate(a, env) | evaluate(b, env)
