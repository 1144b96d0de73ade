"""Keeps the module paths of earlier releases working.

Importing an old path gives the very module that now holds its code, so classes, `isinstance` and
monkeypatching all behave as they did. This file holds only names, and imports none of them.
"""

from __future__ import annotations

import importlib
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "machines.assembler": "machines.core.assembler",
    "machines.behaviours": "machines.core.introspection",
    "machines.compiler": "machines.core.compiler",
    "machines.diagram": "machines.core.diagram",
    "machines.execution": "machines.core.execution",
    "machines.film": "machines.core.snapshots",
    "machines.flow": "machines.core.flow_graph",
    "machines.heights": "machines.core.stack_height",
    "machines.listing": "machines.core.listing",
    "machines.machine": "machines.core.machine",
    "machines.optimizer": "machines.core.optimizer",
    "machines.reference": "machines.core.markdown",
    "machines.scheduler": "machines.core.scheduler",
    "machines.table": "machines.core.instruction",
    "machines.tier": "machines.core.jit",
    "machines.tier.blocks": "machines.core.jit.blocks",
    "machines.tier.execution": "machines.core.jit.execution",
    "machines.tier.fields": "machines.core.jit.state_fields",
    "machines.tier.inlining": "machines.core.jit.inlining",
    "machines.tier.trees": "machines.core.jit.ast_helpers",
    "machines.trace": "machines.core.trace",
    "proofs.allowed": "proofs.comparison.concurrent",
    "proofs.campaigns.steering": "proofs.variation.steering",
    "proofs.cluster": "proofs.campaigns.cluster",
    "proofs.contest": "proofs.comparison.harness",
    "proofs.corpus": "proofs.campaigns.corpus",
    "proofs.diff": "proofs.comparison.diff",
    "proofs.edits": "proofs.shrinking.edits",
    "proofs.enumeration": "proofs.exhaustive.enumeration",
    "proofs.exhaust": "proofs.exhaustive.search",
    "proofs.findings": "proofs.shrinking.findings",
    "proofs.fuzz": "proofs.campaigns.campaign",
    "proofs.interleavings": "proofs.comparison.interleavings",
    "proofs.mutation.reach": "proofs.introspection.reach",
    "proofs.outside": "proofs.comparison.external",
    "proofs.parting": "proofs.comparison.divergence",
    "proofs.program": "proofs.comparison.program",
    "proofs.proof": "proofs.symbolic.report",
    "proofs.reduce": "proofs.shrinking.reduction",
    "proofs.rivals": "proofs.comparison.implementations",
    "proofs.samples": "proofs.comparison.generated",
    "proofs.shrink": "proofs.shrinking.shrinker",
    "proofs.strategies": "proofs.campaigns.strategies",
    "proofs.symbolic.disguise": "proofs.symbolic.type_patch",
    "proofs.symbolic.sides": "proofs.symbolic.runs",
    "proofs.symbolic.supervision": "proofs.symbolic.child_process",
    "proofs.unknowns": "proofs.symbolic.variables",
    "proofs.verdicts": "proofs.comparison.verdicts",
    "proofs.watchdog": "proofs.comparison.watchdog",
    "semantics.arithmetic": "semantics.rules.arithmetic",
    "semantics.building": "semantics.syntax.builder",
    "semantics.bulk": "semantics.runtime.costs",
    "semantics.cache": "semantics.syntax.parser_cache",
    "semantics.characters": "semantics.text.lookalikes",
    "semantics.checking": "semantics.syntax.checker",
    "semantics.choices": "semantics.runtime.choices",
    "semantics.clauses": "semantics.syntax.clauses",
    "semantics.completeness": "semantics.definition.validation",
    "semantics.diagnostics": "semantics.text.diagnostics",
    "semantics.files": "semantics.text.files",
    "semantics.generation": "semantics.definition.generator",
    "semantics.heap": "semantics.runtime.heap_limit",
    "semantics.ingredients": "semantics.definition.converters",
    "semantics.inputs": "semantics.definition.inputs",
    "semantics.language": "semantics.definition.language",
    "semantics.layers": "semantics.definition.extension",
    "semantics.limits": "semantics.runtime.limits",
    "semantics.numerals": "semantics.runtime.numerals",
    "semantics.outcomes": "semantics.runtime.outcomes",
    "semantics.parsing": "semantics.syntax.parser",
    "semantics.printing": "semantics.syntax.printer",
    "semantics.processes": "semantics.rules.processes",
    "semantics.rules.decision": "semantics.rules.decision_tree",
    "semantics.rules.display": "semantics.rules.abbreviation",
    "semantics.rules.interpreter": "semantics.rules.runner",
    "semantics.schedules": "semantics.runtime.schedules",
    "semantics.scopes": "semantics.syntax.scopes",
    "semantics.source": "semantics.text.source",
    "semantics.streams": "semantics.runtime.io",
    "semantics.syntax_errors": "semantics.syntax.parse_errors",
    "semantics.targets": "semantics.definition.target",
    "semantics.tree": "semantics.syntax.tree",
    "semwb.cli.authoring": "semwb.cli.new",
    "semwb.cli.exploring": "semwb.cli.explore",
    "semwb.cli.looking": "semwb.cli.catalog",
    "semwb.cli.schedules": "semwb.cli.outcomes",
    "semwb.definitions": "semwb.loader",
    "semwb.exploring": "semwb.explorer_data",
}


class OldPaths:
    """A finder and loader for `sys.meta_path` that answers for the paths in `MOVED`."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make a placeholder, which `exec_module` replaces."""

    def exec_module(self, placeholder: ModuleType) -> None:
        sys.modules[placeholder.__name__] = importlib.import_module(MOVED[placeholder.__name__])


def old_submodules(package: str) -> Callable[[str], ModuleType]:
    """Return a module `__getattr__` that gives a package its former submodules as attributes."""

    def submodule(name: str) -> ModuleType:
        if f"{package}.{name}" not in MOVED:
            raise AttributeError(f"module '{package}' has no attribute '{name}'")
        return importlib.import_module(MOVED[f"{package}.{name}"])

    return submodule


sys.meta_path.insert(0, OldPaths())
