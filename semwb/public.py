"""What `import semwb` offers."""

from machines.core.code import Code
from machines.core.trace import Step
from proofs.comparison.diff import DiffReport
from proofs.comparison.program import Program
from proofs.comparison.verdicts import Comparison, Verdict
from semantics.definition.language import Language
from semantics.rules.derivation import Derivation
from semantics.runtime.outcomes import Ending, Outcome
from semantics.text.diagnostics import Diagnostic, Rejected
from semwb.api import (
    check,
    compile,
    csv,
    derive,
    diff,
    exhaust,
    explore,
    fuzz,
    generate,
    html,
    judge,
    latex,
    load,
    load_code,
    mutate,
    outcomes,
    parse,
    phrase,
    prove,
    prove_all,
    reduce,
    reduction_graph,
    rules,
    run,
    steps,
    test,
    trace,
    translate,
    verify,
)
from semwb.registry import language, languages
from semwb.render import describe

__all__ = [
    "Code",
    "Comparison",
    "Derivation",
    "Diagnostic",
    "DiffReport",
    "Ending",
    "Language",
    "Outcome",
    "Program",
    "Rejected",
    "Step",
    "Verdict",
    "check",
    "compile",
    "csv",
    "derive",
    "describe",
    "diff",
    "exhaust",
    "explore",
    "fuzz",
    "generate",
    "html",
    "judge",
    "language",
    "languages",
    "latex",
    "load",
    "load_code",
    "mutate",
    "outcomes",
    "parse",
    "phrase",
    "prove",
    "prove_all",
    "reduce",
    "reduction_graph",
    "rules",
    "run",
    "steps",
    "test",
    "trace",
    "translate",
    "verify",
]
