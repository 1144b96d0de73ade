"""Equivalence suites for pytest, and generated programs for Hypothesis.

This is an ordinary module and no plugin, so it costs a pytest run nothing until it is imported.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

import hypothesis
import hypothesis.control
import pytest
from hypothesis.database import DirectoryBasedExampleDatabase
from hypothesis.internal.conjecture import engine

from proofs.campaigns import strategies
from proofs.campaigns.campaign import shortfalls
from proofs.campaigns.corpus import FAULT_STATUS, expectation, status_of
from proofs.comparison.diff import DiffReport
from proofs.comparison.generated import ill_formed, misprinted
from proofs.comparison.program import Program
from proofs.comparison.verdicts import Verdict
from proofs.properties.cases import homes_of_properties
from semantics.definition.language import Language
from semantics.text.diagnostics import Rejected
from semwb import api, registry
from semwb.registry import LanguageLike
from semwb.render import describe

__all__ = ["EquivalenceSuite", "assert_agrees", "programs"]


def programs(lang: LanguageLike) -> hypothesis.strategies.SearchStrategy[Program]:
    """Return a Hypothesis strategy for well-formed programs of a language, each with an input."""
    return strategies.programs(registry.language(lang).validate())


def assert_agrees(program: Program, *inputs: str, **options: Any) -> None:
    """Fail, with the source and both outcomes, unless the two definitions agree.

    The options are those of `semwb.diff`. If nothing is decided, that is no agreement: under
    `@given` the example is discarded, and elsewhere the test fails.
    """
    __tracebackhide__ = True
    report = api.diff(program, inputs, **options)
    if report.verdict is Verdict.UNDECIDED and _may_discard(report):
        hypothesis.reject()
    if report.disagreements and hypothesis.currently_in_test_context():
        raise _shrunk(report)
    if report.verdict is not Verdict.AGREE:
        raise AssertionError(f"\n{program.source}\n{describe(report)}")


_unreported: dict[str, str] = {}
"""Findings by their programs. Hypothesis runs a failing example once more, to report it."""


def _shrunk(report: DiffReport) -> AssertionError:
    """Shrink a failing example with our shrinker, in seconds where Hypothesis would take minutes.

    No setting can turn its shrinker off from inside a test. So if the example does end with this
    failure, its limit on shrinks counts as reached when it next looks.
    """
    is_final = hypothesis.control.current_build_context().is_final
    finding = _unreported.pop(report.program.source, None) if is_final else None
    failure = AssertionError(finding or describe(api.reduce(report)))

    def at_end_of_example() -> None:
        if sys.exception() is failure and not is_final:
            _unreported[report.program.source] = str(failure)
            setattr(engine, "MAX_SHRINKS", _ReachedOnce(engine.MAX_SHRINKS))  # noqa: B010

    hypothesis.control.cleanup(at_end_of_example)
    return failure


class _ReachedOnce(int):
    """A limit that says it is reached, and puts the usual number back as it does so."""

    def __le__(self, shrinks: int) -> bool:
        setattr(engine, "MAX_SHRINKS", int(self))  # noqa: B010
        return True


def _may_discard(report: DiffReport) -> bool:
    """Rules that seem to loop where the machine ends are a failure, and no example to skip."""
    return hypothesis.currently_in_test_context() and not report.outlasted


class _IfStated:
    """Hides a test from pytest if the suite's language states no property, so none is skipped."""

    def __init__(self, test: Callable[[Any], None]) -> None:
        self.test = test

    def __get__(self, suite: Any, owner: Any) -> Any:
        try:
            definition = registry.language(owner.language)
            is_stated = bool(homes_of_properties(definition))
        except (AttributeError, Rejected):  # the other tests report a definition that is wrong
            is_stated = False
        return self.test.__get__(suite, owner) if is_stated else None


class EquivalenceSuite:
    """Subclass this as `Test...` and set `language` to get a whole suite."""

    language: ClassVar[LanguageLike]
    seed: ClassVar[int | None] = None
    """The random seed. Without one, Hypothesis tries new ones each run, and replays failures."""
    examples: ClassVar[int] = 50
    """How many programs Hypothesis draws for each property."""
    programs: ClassVar[int] = 300
    """How many programs the campaign has."""
    least_nodes: ClassVar[int] = 0
    """The mean size that the campaign's programs must reach."""
    most_faults: ClassVar[float] = 0.15
    """The largest share of the campaign's programs that may end in a fault.

    A fault hides whatever the program computed before it.
    """
    verify: ClassVar[bool] = True
    """Whether the campaign verifies a sample of the code, which finds leaks that no run shows."""
    options: ClassVar[dict[str, Any]] = {}
    """What the rules are compared with, as for `semwb.diff`: `target`, `optimize`, `against`..."""

    @property
    def definition(self) -> Language:
        return registry.language(self.language).validate()

    def pytest_generate_tests(self, metafunc: pytest.Metafunc) -> None:
        if "example" in metafunc.fixturenames:
            paths = self.definition.example_files()
            metafunc.parametrize("example", paths, ids=[path.name for path in paths])

    @_IfStated
    def test_properties_hold(self) -> None:
        """Each property that the rules state holds on some seeded cases, and fails on none."""
        report = api.test(self.definition, self.programs, seed=self.seed or 0)
        if report.verdict != "holds":
            pytest.fail(describe(report), pytrace=False)

    def test_example(self, example: Path) -> None:
        """Both sides agree on an example, and give the result that its files state."""
        try:
            program, expected = api.load(example, self.definition), expectation(example)
        except Rejected as rejected:
            if example.parent in self.definition.examples:
                raise
            pytest.skip(f"an inherited example that the extension rejects: {rejected}")
        if self._has_rival:
            assert_agrees(
                program, *[] if expected.input is None else [expected.input], **self.options
            )
        # An extension may change the result of an inherited example, so check only its own.
        if expected.output is not None and example.parent in self.definition.examples:
            outcome = api.run(program, expected.input)
            is_stated = self.definition.has_exit_values or expected.status == FAULT_STATUS
            status = expected.status if is_stated else 0
            ends_so = outcome.finished and status_of(outcome) == status
            if not (expected.is_met_by(outcome.output) and ends_so):
                wanted = f"expected {expected.output!r} (exit status {status})"
                pytest.fail(
                    f"{example}: {wanted}, but got {outcome.output!r} ({outcome.summary})", False
                )

    @property
    def _has_rival(self) -> bool:
        return bool(self.definition.targets or self.definition.translations or self.options)

    def _skip_without_rival(self) -> None:
        if not self._has_rival:
            pytest.skip(f"{self.definition.name} has no compiler to compare its rules with")

    def test_random_programs_agree(self) -> None:
        __tracebackhide__ = True
        self._skip_without_rival()
        reports: dict[tuple[str, str | None], str] = {}  # Hypothesis runs a failing example again

        def agrees(program: Program) -> None:
            __tracebackhide__ = True
            report = api.diff(program, steps=100_000, **self.options)
            if report.outlasted and not report.disagreements:
                raise AssertionError(f"\n{program.source}\n{describe(report)}")
            hypothesis.assume(report.verdict is not Verdict.UNDECIDED)
            if report.disagreements:
                key = program.source, program.input
                reports[key] = reports.get(key) or describe(api.reduce(report))
                raise AssertionError(reports[key])

        self._for_all(agrees)

    def test_printed_programs_parse_back(self) -> None:
        __tracebackhide__ = True

        def parses_back(program: Program) -> None:
            __tracebackhide__ = True
            if flaw := ill_formed(program) or misprinted(program, ""):
                raise AssertionError(describe(flaw))

        self._for_all(parses_back)

    def test_campaign_covers_the_definition(self) -> None:
        """A seeded campaign finds no difference, and reaches every rule and instruction."""
        self._skip_without_rival()
        settings: dict[str, Any] = {"seed": self.seed or 0, "verify": self.verify, **self.options}
        report = api.fuzz(self.definition, self.programs, stop_after=1, **settings)
        if not report.disagreements and shortfalls(report, self.least_nodes, self.most_faults):
            # A short campaign can miss a rare rule by chance, and a seed's programs may change.
            report = api.fuzz(self.definition, 4 * self.programs, stop_after=1, **settings)
        if missed := shortfalls(report, self.least_nodes, self.most_faults):
            reasons = missed[:1] if report.disagreements else missed
            pytest.fail("; ".join(reasons) + "\n\n" + describe(report), pytrace=False)

    def _for_all(self, holds: Callable[[Program], None]) -> None:
        __tracebackhide__ = True
        folder = re.sub(r"\W", "-", f"{self.definition.name}-{type(self).__name__}")
        settings = hypothesis.settings(
            max_examples=self.examples,
            deadline=None,
            derandomize=False,
            database=DirectoryBasedExampleDatabase(Path(".hypothesis", "semwb", folder)),
            # Our own shrinker works on trees, and takes a second where Hypothesis takes minutes.
            phases=[hypothesis.Phase.reuse, hypothesis.Phase.generate],
            suppress_health_check=list(hypothesis.HealthCheck),
            report_multiple_bugs=False,
        )
        test = settings(hypothesis.given(programs(self.definition))(holds))
        (test if self.seed is None else hypothesis.seed(self.seed)(test))()
