"""The numbers that tune the backwards generator.

No value here can make a program ill formed. They decide only which programs are likely, and how
soon the search gives up. A *share* is a probability, and a *weight* is relative to 1.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import attrs

from semantics.logic.shapes import head
from semantics.runtime.choices import Choices

if TYPE_CHECKING:
    from semantics.backwards.chains import Yield
    from semantics.backwards.plans import Plan


@attrs.frozen
class Policy:
    # Giving up
    deepest: int = 150  # How deeply goals may nest.
    fuel_per_node: int = 30  # How many rules a goal may try for each node of its size,
    spare_fuel: int = 100  # and how many more.
    edit_fuel: int = 50  # How many the phrase of one edit may try in all.
    tries: int = 2  # How often a rule with judgments for premises is tried on one goal.
    redraws: int = 6  # How often the side conditions before those are tried.
    name_tries: int = 4  # How often an item is drawn in search of a name that its list lacks.
    table_tries: int = 8  # How often a rule is run to find the constants in its table,
    type_tries: int = 2  # or to find constants of several types.

    # Sizes
    large: int = 8  # From this size on, leaves and simple statements are avoided more.
    overdraft: int = -3  # A goal that has no size left may still grow until it is this far over,
    growing_share: float = 0.3  # and this share does, or every small list would be empty.
    small_sizes: tuple[int, ...] = (1, 1, 3, 3, 5, 8)  # For the parts that get no share of a size.
    drawn_size: int = 3  # For a phrase that no judgment generates.
    drawn_list_size: int = 16  # The most for a list of those.
    type_sizes: tuple[int, ...] = (1, 1, 1, 2, 3, 4)  # For a type from the grammar.
    small_statement_share: float = 0.7  # Of the statements without statements in them.
    first_item_sizes: tuple[int, ...] = (2, 3, 4, 6, 10)  # The rest of a list gets most of a size.
    nodes_per_item: int = 4  # How much size makes a drawn list one item longer,
    list_bounds: tuple[int, int] = (3, 12)  # while its greatest length is between these.
    long_list_size: int = 12  # Above this size, a length is the greater of two draws.

    # Choosing a rule or a node
    muted_rule: float = 0.02  # The weight of a rule that this program's emphasis leaves out,
    muted_node: float = 0.05  # and that of such a node.
    last_resort: float = 1e-6  # The weight of a rule of weight 0, for a phrase already drawn.
    leaf_node: float = 0.1  # The weight of a node without phrases, while there is size left.
    few_names: int = 3  # While a scope has fewer names than this,
    declaration: float = 8  # a rule that computes a new context has this weight.

    # Names
    clash_shares: tuple[float, ...] = (0, 0.05, 0.25, 0.6)  # Of binders that take a name in use.
    own_clash_share: float = 0.5  # Of those that take another of the same rule's names.
    repeated_name_share: float = 0.1  # Of the lists whose items may have the same name.
    favourite: float = 20  # The weight of the variable that an edit is meant to use.
    used: float = 0.15  # The weight of a variable that has been used,
    written: float = 0.9  # of a cell that has, since a store shows only if it is read again,
    recursive: float = 0.01  # and of a function in its own body, where a call seldom ends.
    refused_recursion_share: float = 0.7  # Of the choices of that function which are taken back.
    finished_routine_share: float = 0.95  # Of the lookups that skip routines without a body yet.

    # Chains
    longest_chain: int = 3  # How many eliminations a chain may have.
    no_chain: float = 0.7  # The weight of choosing a rule instead of any chain.
    constant_chain: float = 0.4  # The weight of a chain that starts from a constant,
    alias_chain: float = 2  # and of a bare cell, which then has two names.
    own_type_share: float = 0.6  # Of the matches that inspect a value of the goal's type.

    # Types. The last three are percentiles of one draw.
    theme_share: float = 0.4  # Of the programs that have a favourite type,
    themed_binder_share: float = 0.5  # of their binders that have it,
    wrapped_theme_share: float = 0.8  # and of those types that can be taken apart.
    large_type: int = 6  # A type of more nodes is not wrapped in another.
    binder_in_use: int = 22  # From here on, a binder has a type that a variable in scope yields;
    binder_of_goal: tuple[int, int] = (35, 88)  # one that yields the goal's; the goal's itself.
    type_in_use: int = 50  # From here on, any other type is one that a variable yields.

    def sizes(self, choices: Choices, size: int, parts: int) -> list[int]:
        """Divide a size among some parts. If it is overdrawn, so is each part."""
        return choices.split(size, parts) if size > 0 and parts else [size] * parts

    def of_rule(self, plan: Plan, mode: str) -> float:
        """Return the factor of a rule's weight, which depends on what it does to a goal."""
        if not plan.derives:
            return (3 if plan.lookup else 1) * {"large": 0.002, "roomy": 0.05}.get(mode, 1)
        if plan.eliminates:
            return 0.25 * len(plan.sized)  # it enlarges the goal; chains use it well
        if plan.is_simple and mode == "large":
            return 0.5
        return 3 if plan.lookup or head(plan.result) else 1

    def of_chain(self, chain: Yield, size: int) -> float:
        """Return a chain's weight. One with parts to generate needs room, and others waste it."""
        if not chain.takes_parts:
            return (3 if size <= 2 else 1 if size <= 5 else 0.05) * (1 + len(chain.steps))
        if chain.steps[0].eliminates:
            return 8 if size > 1 else 5 if size > self.overdraft else 0
        return 0.3 if size > 2 else 0

    def of_case_analysis(self, size: int, is_unused: bool) -> float:
        """Return the weight of a chain that ends in a rule such as that for `case`."""
        return 0.3 if size > 3 and is_unused else 0

    def of_wrapper(self, plan: Plan, emphasis: float) -> float:
        """Return the weight of the type that a rule takes apart, as the type of a binder."""
        return plan.weight * len(plan.sized) * (emphasis + self.muted_rule)
