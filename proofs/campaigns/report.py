"""The figures of a campaign, and the standard that they are held to."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import attrs

from proofs.campaigns import gaps
from proofs.campaigns.orders import Workshop
from proofs.comparison.generated import Sample, Specimen
from proofs.comparison.harness import Contest, static_rule
from proofs.comparison.implementations import MachineRival
from proofs.comparison.verdicts import Comparison, Verdict
from proofs.evidence import Showcase, Shown, unapplied, wasted
from proofs.shrinking.findings import Finding
from proofs.variation.packing import Shape, unpacked
from semantics.definition.language import Language
from semantics.runtime.limits import deep_recursion
from semantics.runtime.outcomes import Ending
from semantics.syntax.tree import Node
from semantics.text.diagnostics import Rejected

if TYPE_CHECKING:
    from semantics.backwards.usage import Usage

FIGURES = (
    "seed generated compared agreed agreed_faults undecided disagreements seconds mean_nodes "
    "busy_share fault_share rule_coverage instruction_coverage unreached_rules "
    "unreached_instructions undecided_reasons targets interrupted outlasted verified "
    "verification_incomplete given varied unreached_lines unmade_shapes ignored static_rules "
    "discarded corpus_left thin grown passes rewritten"
)
MANY, MOST_COUNTED = 20, 100


@attrs.define
class RivalReport:
    """How one rival has fared."""

    name: str
    agreed: int = 0
    undecided: int = 0
    disagreements: int = 0
    ignored: int = 0
    findings: list[Finding] = attrs.Factory(list)

    @property
    def compared(self) -> int:
        return self.agreed + self.disagreements

    @property
    def verdict(self) -> Verdict:
        if self.disagreements:
            return Verdict.DIFFER
        return Verdict.AGREE if self.agreed else Verdict.UNDECIDED


@attrs.define
class FuzzReport:
    """The counts, coverage and findings of a campaign.

    A program counts as compared if every rival's verdict is decided, or any is a disagreement.
    """

    contest: Contest = attrs.field(repr=False)
    seed: int
    generated: int = 0
    agreed: int = 0
    agreed_faults: int = 0
    undecided: int = 0
    disagreements: int = 0
    seconds: float = 0
    findings: list[Finding] = attrs.Factory(list)
    """The first disagreement of each cause, shrunk."""
    ignored: int = 0
    """The differences that were set aside. They count neither as compared nor as disagreements."""
    discarded: int = 0
    """Without a checker, the variants that the rules could run and the other side failed on."""
    corpus_left: int = 0
    """The programs of the user's corpus that the campaign was too short to run."""
    static_rules: dict[str, int] = attrs.Factory(dict)
    """With ill-formed programs, how many of them broke each static rule."""
    interrupted: str | None = None
    """Why the campaign stopped early, if it did."""
    undecided_reasons: dict[str, int] = attrs.Factory(dict)
    targets: dict[str, dict[str, int]] = attrs.Factory(dict)
    """For each rival, how often it had each verdict."""
    outlasted: int = 0
    """The undecided programs on which the other side ended long before the rules were stopped."""
    first_outlasted: Finding | None = None
    verified: int = 0
    """The pieces of code that the verifier was given."""
    verification_incomplete: int = 0
    """Those of them that it could not follow to the end."""
    workshop: Workshop | None = attrs.field(default=None, repr=False, eq=False)
    marks: dict[str, RivalReport] = attrs.field(factory=dict, init=False, repr=False)
    """For a class, how each submission has fared."""
    showcase: Showcase = attrs.field(factory=Showcase, init=False, repr=False)
    _branches: set[str] = attrs.field(factory=set, init=False, repr=False)
    _shapes: set[Shape] = attrs.field(factory=set, init=False, repr=False)
    _first: list[Specimen] = attrs.field(factory=list, init=False, repr=False)
    _sums: Counter[str] = attrs.field(factory=Counter, init=False, repr=False)
    sizes: Counter[int] = attrs.field(factory=Counter, init=False, repr=False)
    """How many programs had each number of nodes."""
    rule_uses: Counter[str] = attrs.field(factory=Counter, init=False, repr=False)
    _emitted: dict[str, set[str]] = attrs.field(factory=dict, init=False, repr=False)
    _reached: dict[str, Counter[str]] = attrs.field(factory=dict, init=False, repr=False)

    def add(self, sample: Sample) -> None:
        self.generated += 1
        faulted = sample.comparisons[0].reference.ending is Ending.FAULT
        busy = not sample.coverage.rules.isdisjoint(self.contest.language.busy)
        self._sums.update(nodes=sample.nodes, faults=faulted, busy=busy)
        reference = sample.comparisons[0].reference
        self._sums.update(printed=bool(reference.output or reference.exit_value))
        self._sums.update(rewritten=any(each.is_rewritten for each in sample.comparisons))
        self.discarded += sample.discarded
        self._sums[sample.origin] += 1
        self.sizes[sample.nodes] += 1
        if sample.specimen and sample.origin == "generated" and len(self._first) < MOST_COUNTED:
            self._first.append(sample.specimen)
        if sample.origin == "broken":
            rule = static_rule(sample.comparisons[0].reference.detail)
            self.static_rules[rule] = self.static_rules.get(rule, 0) + 1
        self._cover(sample)
        for comparison in sample.comparisons:
            none_yet = dict.fromkeys(map(str, Verdict), 0)
            verdicts = self.targets.setdefault(comparison.rival, none_yet)
            verdicts[comparison.verdict] += 1
        self._count(sample.comparisons, faulted)

    def _cover(self, sample: Sample) -> None:
        """Add a sample's coverage. What ran only in an undecided comparison does not count."""
        decided = [c.rival for c in sample.comparisons if c.verdict is not Verdict.UNDECIDED]
        if decided:
            self.rule_uses.update([*sample.coverage.rules, *sample.coverage.pass_rules])
            self._branches.update(sample.coverage.branches, sample.coverage.cached_branches)
            self._shapes |= sample.coverage.shapes
        for name, reach in sample.coverage.instructions.items():
            self._emitted.setdefault(name, set()).update(reach.emitted)
            if reach.verification:
                self.verified += 1
            if reach.verification == "incomplete":
                self.verification_incomplete += 1
            if name in decided:
                self._reached.setdefault(name, Counter()).update(reach.reached)

    def _count(self, comparisons: list[Comparison], faulted: bool) -> None:
        reasons = [c.reason for c in comparisons if c.verdict is Verdict.UNDECIDED]
        if any(comparison.verdict.is_disagreement for comparison in comparisons):
            self.disagreements += 1
        elif reasons:
            self.undecided += 1
            if any(comparison.is_outlasted for comparison in comparisons):
                self.outlasted += 1
            self.undecided_reasons[reasons[0]] = self.undecided_reasons.get(reasons[0], 0) + 1
        else:
            self.agreed += 1
            if faulted:
                self.agreed_faults += 1

    @property
    def compared(self) -> int:
        return self.agreed + self.disagreements

    @property
    def rivals(self) -> list[RivalReport]:
        """How each rival has fared, in the order in which they were given."""
        return list(self.marks.values()) or [self._fared(r.name) for r in self.contest.rivals]

    def _fared(self, name: str) -> RivalReport:
        counts = Counter(self.targets.get(name, {}))
        differing = counts[Verdict.DIFFER] + counts[Verdict.DEFECT]
        ignored = min(self.ignored, differing)
        findings = [each for each in self.findings if each.comparison.rival == name]
        agreed, undecided = counts[Verdict.AGREE], counts[Verdict.UNDECIDED]
        return RivalReport(name, agreed, undecided, differing - ignored, ignored, findings)

    @property
    def rewritten(self) -> int:
        """How many programs had an output that --rewrite changed."""
        return self._sums["rewritten"]

    @property
    def verdict(self) -> Verdict:
        if self.disagreements:
            differs = any(counts[Verdict.DIFFER] for counts in self.targets.values())
            return Verdict.DIFFER if differs else Verdict.DEFECT
        is_doubtful = self.outlasted or self.is_silent
        return Verdict.AGREE if self.agreed and not is_doubtful else Verdict.UNDECIDED

    @property
    def is_silent(self) -> bool:
        """True if many programs agreed, but none printed anything, so little has been compared."""
        return self.agreed >= MANY and not self._sums["printed"] and not self.contest.ill_formed

    @property
    def thin(self) -> list[str]:
        """Why it says little that no difference was found, if it does."""
        if self.disagreements or not self.generated:
            return []
        idle = {"end in a fault": self.agreed_faults, "are undecided": self.undecided}
        language = self.contest.language
        faulting = language.ruleset.fault_rules()
        rules = [] if self.contest.ill_formed else self.covered_rules
        rules = [name for name in rules if name not in faulting]
        return [*wasted(self.generated, idle, "programs"), *unapplied(rules, self.rule_uses)]

    @property
    def shown(self) -> list[Shown]:
        return self.showcase.cases

    @property
    def given(self) -> int:
        """How many of the programs were examples, or came from the corpus."""
        return self._sums["given"]

    @property
    def varied(self) -> int:
        """How many of the programs were variants of earlier ones."""
        return self._sums["varied"]

    @property
    def grown(self) -> int:
        """How many of the programs were grown by edits that the rules accepted."""
        return self._sums["grown"]

    @property
    def unreached_lines(self) -> list[str]:
        """The lines of the compilers that no compared program reached."""
        branches = self.workshop.probes.branches.values() if self.workshop else ()
        return gaps.unreached_lines(branches, self._branches)

    @property
    def unmade_shapes(self) -> list[str]:
        """The shapes that no compared program had, each as `Node.field = Constructor`."""
        return self.some_unmade_shapes(None)

    def some_unmade_shapes(self, most: int | None) -> list[str]:
        """Return the first few of `unmade_shapes`, each of which takes a trial to confirm."""
        if not (self.workshop and self._shapes):
            return []
        try:
            shapes = gaps.unmade_shapes(self.workshop.survey, self._shapes, most)
        except Rejected:  # the generator fails on a program that the campaign did not have
            return []
        return [f"{owner}.{field} = {kind}" for owner, field, kind in shapes]

    @property
    def mean_nodes(self) -> float:
        return self._mean("nodes")

    @property
    def busy_share(self) -> float:
        """The share of programs that ran a loop's body or a call."""
        return self._mean("busy")

    @property
    def fault_share(self) -> float:
        return self._mean("faults")

    def _mean(self, name: str) -> float:
        return self._sums[name] / max(self.generated, 1)

    @property
    def passes(self) -> list[str]:
        """The names of the passes that were run, in their order."""
        return [each.name for each in self.contest.passes]

    @property
    def covered_rules(self) -> list[str]:
        """The rules that the programs ought to reach: the language's, and those of the passes."""
        passes = [] if self.contest.language.subset else self.contest.passes
        own = [rule for each in passes for rule in each.covered_rules]
        return [*self.contest.language.covered_rules, *own]

    @property
    def unreached_rules(self) -> list[str]:
        return [name for name in self.covered_rules if not self.rule_uses[name]]

    @property
    def rule_coverage(self) -> float:
        return 1 - len(self.unreached_rules) / max(len(self.covered_rules), 1)

    def instruction_uses(self, rival: MachineRival) -> dict[str, int]:
        """Return how many programs executed each instruction that the rival's compiler may emit."""
        compiler, emitted = rival.compiler, self._emitted.get(rival.name, set())
        reached = self._reached.get(rival.name, Counter())
        return {
            mnemonic: reached[mnemonic]
            for mnemonic in compiler.machine.instructions
            if mnemonic in emitted or mnemonic not in compiler.never_emits
        }

    def _instructions(self) -> dict[str, bool]:
        machines = [rival for rival in self.contest.rivals if isinstance(rival, MachineRival)]
        return {
            (f"{rival.name}:{mnemonic}" if len(machines) > 1 else mnemonic): count > 0
            for rival in machines
            for mnemonic, count in self.instruction_uses(rival).items()
        }

    @property
    def unreached_instructions(self) -> list[str]:
        return [name for name, reached in self._instructions().items() if not reached]

    @property
    def instruction_coverage(self) -> float | None:
        """The share of instructions that were executed, or None if no machine took part."""
        reached = self._instructions().values()
        return sum(reached) / len(reached) if reached else None

    @property
    def usage(self) -> Usage | None:
        """How well the first generated programs use their binders, if static rules make them."""
        language = self.contest.language
        return usage_of(language, (unpacked(each.tree, language) for each in self._first))

    def figures(self) -> dict[str, Any]:
        usage = {"usage": attrs.asdict(found)} if (found := self.usage) else {}
        return {name: getattr(self, name) for name in FIGURES.split()} | usage


def usage_of(language: Language, programs: Iterable[Node]) -> Usage | None:
    """Count the binders of some programs. Return None unless static rules are the generator."""
    if not (language.theory and language.theory.has_check and language.declared.is_generator):
        return None
    from semantics.backwards.usage import usage

    with deep_recursion():
        found = usage(language.theory, list(itertools.islice(programs, MOST_COUNTED)))
    return found if found.binders else None


def shortfalls(report: FuzzReport, least_nodes: int = 80, most_faults: float = 0.15) -> list[str]:
    """Return the ways in which a campaign misses the standard that the bundled languages meet."""
    fault_rules = report.contest.language.ruleset.fault_rules()
    rules = [name for name in report.unreached_rules if name not in fault_rules]
    compared = report.compared / max(report.generated, 1)
    faults, nodes = report.fault_share, report.mean_nodes
    instructions = report.unreached_instructions
    checks = [
        (report.disagreements == 0, f"{report.disagreements} disagreements"),
        (report.outlasted == 0, f"on {report.outlasted} programs the rules seem never to end"),
        (not report.is_silent, "no program printed anything"),
        (compared >= 0.85, f"only {compared:.0%} of the programs were compared"),
        (faults <= most_faults, f"{faults:.0%} of the programs end in a fault"),
        (nodes >= least_nodes, f"the programs have only {nodes:.0f} nodes on average"),
        (not rules, f"rules never reached: {', '.join(rules)}"),
        (not instructions, f"instructions never reached: {', '.join(instructions)}"),
    ]
    return [complaint for holds, complaint in checks if not holds]
