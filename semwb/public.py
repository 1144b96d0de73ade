"""What `import semwb` offers."""

from machines.machine import Code
from machines.trace import Step
from proofs.diff import DiffReport
from proofs.program import Program
from proofs.verdicts import Comparison, Verdict
from semantics.diagnostics import Diagnostic, Rejected
from semantics.language import Language
from semantics.outcomes import Ending, Outcome
from semantics.rules.derivation import Derivation
from semwb.api import (
    check,
    compile,
    derive,
    diff,
    exhaust,
    explore,
    fuzz,
    generate,
    html,
    latex,
    load,
    load_code,
    mutate,
    outcomes,
    parse,
    prove,
    reduce,
    rules,
    run,
    trace,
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
    "derive",
    "describe",
    "diff",
    "exhaust",
    "explore",
    "fuzz",
    "generate",
    "html",
    "language",
    "languages",
    "latex",
    "load",
    "load_code",
    "mutate",
    "outcomes",
    "parse",
    "prove",
    "reduce",
    "rules",
    "run",
    "trace",
    "verify",
]
