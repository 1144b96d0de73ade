"""The commands, as functions. Bad programs, inputs and definitions raise Rejected."""

from semantics.text.files import read_source
from semwb.api.campaigns import PROGRAMS, PROGRAMS_PER_MUTANT, fuzz, generate, mutate
from semwb.api.comparing import contest, diff, reduce
from semwb.api.evidence import (
    BOUND,
    CONSTANTS,
    EXHAUST_STEPS,
    NAMES,
    PROOF_SECONDS,
    PROOF_STEPS,
    SOLVER_SECONDS,
    STEPS_PER_NODE,
    exhaust,
    prove,
    prove_all,
    verify,
)
from semwb.api.judgments import judge, phrase
from semwb.api.properties import (
    GRAPH_SIZE,
    GRAPH_TERMS,
    PROPERTY_STEPS,
    SMALL_STEPS,
    reduction_graph,
    steps,
    test,
)
from semwb.api.reading import PathLike, check, load, load_any, load_code, parse
from semwb.api.runs import (
    DERIVATION_SIZE,
    DERIVATION_STEPS,
    EXPLORATION_STEPS,
    TRACE_STEPS,
    compile,
    derive,
    outcomes,
    run,
    trace,
    translate,
)
from semwb.api.showing import (
    EXPLORER_SIZE,
    EXPLORER_STEPS,
    csv,
    exhibit,
    explore,
    html,
    latex,
    rules,
)
from semwb.registry import language
