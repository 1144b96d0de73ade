"""Random KIZE programs. `data.py` says what keeps them well defined."""

from __future__ import annotations

from typing import Any

from languages.kize import syntax as s
from languages.kize.generator.data import Body, Site, Types
from languages.kize.generator.statements import FUEL, StatementGenerator, block, stepped, written
from semantics.syntax.scopes import Scope
from semantics.syntax.tree import Node

# Two of these are spelt like labels that a compiler might invent.
PROCEDURES = ("f", "k1", "exitmain")
# Most of these are also the names of globals, which they then hide.
LOCALS = ("a", "n", "x", "b", "half", "c", "cell", "text", "f")
MOST_SHOWN = 8
# The share of programs that end in something undefined. What they print before is still compared.
BLUNDERS = 0.06

# A procedure that leaves its argument pointing at its own variable.
LEAK = s.Signature("leak", (s.Parameter("p", "^int", True),), None)
LEAKING = s.Procedure(
    "leak",
    (),
    (s.Variable("k", "int"),),
    block(
        stepped(FUEL), s.Assign(s.Name("k"), FUEL), s.Assign(s.Name("p"), s.Address(s.Name("k")))
    ),
)


class KizeGenerator(StatementGenerator):
    makes = (s.Constant, s.ArrayType, s.RecordType, s.Signature)
    dimensions: tuple[str, ...] = (
        *("parameters", "parameters", "variables", "globals", "procedures"),
        *("elements", "elements", "fields"),
        *("arms", "arms", "statements", "terms", "items", "text", "rounds", "recursion"),
    )

    @classmethod
    def tracing(cls, phrase: Node) -> Node | None:
        return written(phrase) if isinstance(phrase, s.Expression) else None

    def program(self) -> s.Program:
        constants = self.constants()
        self.types = Types(self.choices, [d for d in constants if d.name == "n"], self.extent)
        self.terse = self.choices.chance(0.35)
        self.costs, self.leaks = {}, False
        variables = [s.Variable(self.types.anchor(type).name, type) for type in self.types.all]
        variables.append(s.Variable("x", self.types.any()))
        variables += [s.Variable(f"w{n}", "int") for n in range(self.extent("globals", 0))]
        count = self.extent("procedures", self.choices.pick((0, 1, 1, 2, 2, 3)), 12)
        names = [*PROCEDURES, *[f"f{n}" for n in range(count)]]
        signatures = [self.signature(name) for name in names[:count]]
        outer = _scope([*constants, *variables, *signatures], None)
        others = [self.procedure(signature, outer) for signature in signatures]
        main = self.procedure(s.MAIN, outer)
        variables.append(s.Variable(FUEL.name, "int"))
        others = self.choices.sample(others, count)
        if self.leaks:
            signatures, others = [*signatures, LEAK], [*others, LEAKING]
        declarations = (*constants, *self.types.declarations, *variables, *signatures)
        return s.Program("p", declarations, (main, *others))

    def constants(self) -> list[s.Constant]:
        values = {"n": s.Number(self.choices.between(1, 3)), "half": s.Real(0.5)}
        named = {**values, "text": self.string()}.items()
        return [s.Constant(name, value) for name, value in named if self.choices.chance(0.5)]

    def signature(self, name: str) -> s.Signature:
        names = self.local_names(self.extent("parameters", self.choices.below(4), 20), [])
        types = [
            self.types.any() if self.choices.chance(0.7) else self.number_type() for _ in names
        ]
        parameters = [
            s.Parameter(x, type, self.choices.chance(0.5))
            for x, type in zip(names, types, strict=True)
        ]
        return s.Signature(name, tuple(parameters), self.choices.pick((None, "int", "int", "real")))

    def local_names(self, count: int, taken: list[str]) -> list[str]:
        free = [x for x in LOCALS if x not in taken]
        more = [f"v{len(taken) + n}" for n in range(count - len(free))]
        return [*self.choices.sample(free, count), *more]

    def procedure(self, signature: s.Signature, outer: Scope[Any]) -> s.Procedure:
        # MAIN sets the global x, so it must not hide it.
        taken = ["x"] if signature is s.MAIN else [d.name for d in signature.parameters]
        names = self.local_names(self.extent("variables", self.choices.below(3)), taken)
        variables = [s.Variable(x, self.types.any() if x in LOCALS else "int") for x in names]
        scope = _scope([*signature.parameters, *variables], outer)
        site = Site(self.body(signature, scope, variables))
        statements = self.opening(site, outer) if signature is s.MAIN else []
        statements += [s.Assign(s.Name(d.name), self.initial(d.type)) for d in variables]
        statements += self.work(site)
        statements += self.closing(site)
        self.costs[signature.name] = site.body.cost
        labels, declared = tuple(site.body.labels), tuple(site.body.variables)
        return s.Procedure(signature.name, labels, declared, s.Block(tuple(statements)))

    def body(self, signature: s.Signature, scope: Scope[Any], variables: list[s.Variable]) -> Body:
        visible = [d for d in scope.visible().values() if isinstance(d, s.Variable | s.Parameter)]
        roots = [(d, signature is s.MAIN or d.name not in scope.own) for d in visible]
        roots += [root for root in roots if root[0].name in scope.own]  # twice as likely
        constants, procedures = scope.of_kind(s.Constant), scope.of_kind(s.Signature)
        return Body(signature, self.types.routes(roots), constants, procedures, list(variables))

    def opening(self, site: Site, outer: Scope[Any]) -> list[s.Statement]:
        """Set the globals. Before that is the one moment at which MAIN can safely call itself."""
        statements: list[s.Statement] = []
        if self.choices.chance(0.08):
            statements += [s.Read((FUEL,), True)]
            again = s.Compare(s.Arithmetic(FUEL, "%", s.Number(3)), "=", s.Number(1))
            statements += [s.If(again, written(s.Apply("main", ())))]
        statements.append(
            s.Assign(FUEL, s.Number(self.extent("recursion", self.choices.between(1, 3), 36)))
        )
        for d in outer.of_kind(s.Variable):
            statements += self.setting(s.Name(d.name), d.type, by_parts=d.name != "x")
        return statements

    def setting(self, path: s.Expression, type: str, by_parts: bool) -> list[s.Statement]:
        if not (by_parts and self.types.is_structure(type)):
            return [s.Assign(path, self.initial(type))]
        parts = self.types.components(path, type)
        return [c for part in parts for c in self.setting(*part, self.choices.chance(0.6))]

    def work(self, site: Site) -> list[s.Statement]:
        """Random statements; in MAIN, with a call of every procedure among them."""
        in_main = site.body.signature is s.MAIN
        statements = self.statements(site, self.choices.between(1, 20 if in_main else 12))
        for callee in site.body.procedures if in_main else ():
            statements.insert(self.choices.below(len(statements) + 1), self.calling(callee, site))
        return statements

    def closing(self, site: Site) -> list[s.Statement]:
        """Show some of the numbers in reach, and return."""
        signature, routes = site.body.signature, site.body.routes
        count = MOST_SHOWN if signature is s.MAIN else self.choices.below(3)
        shown = self.choices.sample([*routes["int"], *routes["real"]], count)
        statements = [written(self.follow(route, site, 0)) for route in shown]
        statements += self.roll_call(site)
        if self.choices.chance(0.5):
            statements.append(stepped(self.types.anchor("int")))
        if signature is s.MAIN and self.choices.chance(BLUNDERS):
            self.leaks = self.choices.chance(0.3)
            statements.append(self.dangling(site) if self.leaks else self.blunder(site))
        if signature is not s.MAIN and self.choices.chance(0.25):
            statements += self.tail_call(site)
        needs_result = signature.result and signature is not s.MAIN
        if self.choices.chance(0.99 if needs_result else 0.3):
            statements.append(self.returning(site))
        return statements

    def roll_call(self, site: Site) -> list[s.Statement]:
        """Write the numbers among the parameters; in a large program, every variable's too."""
        body = site.body
        names = {p.name for p in body.signature.parameters if self.choices.chance(0.8)}
        if self.large_dimension in ("variables", "globals", "fields"):
            names |= {route.root for route in body.routes["int"]}
        routes = [r for r in (*body.routes["int"], *body.routes["real"]) if r.root in names]
        near = [r for r in dict.fromkeys(routes) if len(r.steps) < 2]
        spaced = [e for route in near for e in (self.follow(route, site, 0), s.String(" "))]
        return [written(*spaced[:: 1 if len(near) < 20 else 2])] if near else []

    def tail_call(self, site: Site) -> list[s.Statement]:
        """A call as the last thing that a procedure does; often of itself."""
        own = site.body.signature
        if not (alike := [d for d in site.body.procedures if d.result == own.result]):
            return []
        callee = own if own in alike and self.choices.chance(0.6) else self.choices.pick(alike)
        arguments = self.arguments(callee, site, self.expression_size())
        call = s.Call(callee.name, arguments)
        last = s.Return(s.Apply(callee.name, arguments)) if own.result else call
        return [s.If(FUEL, block(stepped(FUEL, "-"), last))]

    def dangling(self, site: Site) -> s.Statement:
        """On the machine, the second call's variable takes the place of the first's."""
        p, q = site.body.temporary("^int"), site.body.temporary("^int")
        use = self.choices.pick([s.Target(p), s.Compare(p, "=", q)])
        return block(s.Call("leak", (p,)), s.Call("leak", (q,)), written(use))

    def blunder(self, site: Site) -> s.Statement:
        """Something undefined. Rules that let it pass get stuck, or part from the machine."""
        number, label = self.types.anchor("int"), site.body.label()
        p = site.body.temporary("^int")
        used = written(s.Target(p))
        blunders = [
            block(s.Assign(p, s.Null()), used),
            block(s.Assign(p, s.New("int")), s.Assign(s.Target(p), number), s.Dispose(p), used),
            block(s.Assign(p, s.Address(number)), s.Dispose(p)),
            block(s.Assign(number, s.Real(1e19)), written(number)),
            block(s.Goto(label), block(s.Labelled(label, s.Empty()))),
            written(s.Address(number)),
        ]
        arrays = [d for d in self.types.declarations if isinstance(d, s.ArrayType)]
        for array in arrays[:1]:
            beyond = s.Element(self.types.anchor(array.name), s.Number(4))
            blunders.append(written(s.Compare(s.Address(beyond), "=", s.Null())))
        return self.choices.pick(blunders)


def _scope(declarations: list[Any], outer: Scope[Any] | None) -> Scope[Any]:
    scope = Scope(outer)
    scope.own.update({declaration.name: declaration for declaration in declarations})
    return scope
