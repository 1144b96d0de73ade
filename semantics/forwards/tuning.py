"""The numbers that tune forward generation. None of them can make a phrase ill formed.

A *share* is a probability, and a tuple holds the values of which one is drawn.
"""

from __future__ import annotations

import attrs


@attrs.frozen
class Tuning:
    # Families
    family: int = 80  # How many cases are made from one seed,
    table_cases: int = 30  # and how many of them share a table.
    pilots: int = 4  # How many short families find the rules whose phrases mostly fault.
    pilot_cases: int = 25
    most_risk: float = 0.95  # The share of such phrases that may be refused.

    # Giving up
    steps: int = 3000  # How many rules one check may apply. An edit may make a table cyclic.
    checks_per_sketch: int = 16
    checks_per_phrase: int = 40
    checks_per_body: int = 30
    frame_tries: int = 60
    misses: int = 25  # How many tries in a row may give nothing.

    # Sketches
    names: tuple[int, ...] = (3, 3, 4)  # How many of each terminal a family has.
    renamed_share: float = 0.3  # Of the families in which one is what `fresh` makes of another.
    clash_share: float = 0.3  # Of the binders that take a name which is in scope.
    lengths: tuple[int, ...] = (0, 1, 1, 1, 2, 2, 3)  # Of a list.
    most_leaves: int = 8  # Of one constructor, to start a pool with.
    type_sizes: tuple[int, ...] = (1, 1, 1, 2, 3)  # Of a type that is drawn from the grammar.
    known_type_share: float = 0.7  # Of the annotations that are some phrase's type,
    type_part_share: float = 0.3  # or a part of it,
    near_miss_share: float = 0.4  # and of those, the ones that are then changed.
    scoped_name_share: float = 0.8  # Of the names in types that are keys of a context,
    newest_name_share: float = 0.4  # and of those, the ones that are its newest.
    emphases: tuple[float, ...] = (1, 1, 1, 1, 2, 4, 0.1)  # A node's weight in one family.
    leaf_rule: float = 0.1  # The weight of a rule without parts.

    # Pools
    largest: int = 32  # The most nodes of a phrase,
    largest_part: int = 13  # of one that others are made of,
    largest_type: int = 15  # and of a result.
    type_node: float = 0.3  # What a node of an annotation counts in the first two.
    node_cost: float = 0.3  # What makes an entry less likely as a part: each of its nodes,
    use_cost: float = 0.5  # each use,
    known_type_cost: float = 1  # and a result that an earlier entry has.
    own_word_merit: float = 1.2  # What makes it more likely: each use of its pool's variable.
    inherited: int = 8  # How many phrases the pool of a body tries from the one before.
    spreads: tuple[float, ...] = (3, 3, 1)  # How far an inner pool grows, by how deep it is,
    richest: int = 4  # times the size of its variable's type, up to this.
    efforts: tuple[int, ...] = (0, 1, 2, 4, 8)  # How many inner phrases one phrase may grow.
    first_tries: int = 2  # How many more an empty pool may have.

    # Parts
    idle_binder_share: float = 0.15  # Of the bodies that need not use their variable.
    local_share: float = 0.4  # Of the other parts under a binder that are to use it.
    rich_share: float = 0.7  # Of the values for a variable whose type has parts.
    twin_share: float = 0.3  # Of the parts that are a near miss of the part before.
    unrenamed_share: float = 0.1  # Of the bodies that keep the name which a rule gave the binder.
    recursion_share: float = 0.1  # Of the routines that may call one which has no body yet.
    stutter_share: float = 0.25  # Of the phrases such as `succ (succ e)` that are kept.

    # Proposals
    chain_share: float = 0.55  # Of those that take the newest phrase apart,
    argument_share: float = 0.35  # and of those, the ones that have it as a later part;
    again_share: float = 0.2  # that give a binder another body,
    variant_share: float = 0.35  # that change one part of a phrase,
    prefilled_share: float = 0.05  # and that have a part before the checker asks for it.
    chain_tries: int = 10
    variant_tries: int = 4

    # Descents
    first_stays: tuple[int, ...] = (10, 20, 30)  # How many phrases are grown before the first,
    stays: tuple[int, ...] = (3, 8, 15, 25)  # and in one place after that.
    descent_share: float = 0.45
    deeper_share: float = 0.5
    deepest: int = 3
    uses: int = 2  # How often a value is taken apart, so that it takes some steps.
    value_share: float = 0.1  # Of the values that are cases nevertheless.

    # Tables
    declarations: tuple[int, ...] = (2, 3, 3, 4, 4)
    declaration_tries: int = 12
    heir_share: float = 0.5  # Of those that name the one before, as a class does its parent.
    edits: tuple[int, ...] = (6, 12, 20, 30)
    overrides: tuple[int, ...] = (0, 10, 20, 30)  # Edits that hand a member down to an heir,
    retyped_share: float = 0.75  # and of those, the ones that change a declaration's name in it.
    longest_lists: tuple[int, ...] = (2, 2, 3)
    appetites: tuple[float, ...] = (0.05, 0.5, 1, 2)  # The weight of a kind of list.
    copy_share: float = 0.4  # Of the edits that copy an item from another list,
    change_share: float = 0.2  # and that change an item where it is.
    ordered_share: float = 0.85  # Of the tables whose fields name only earlier declarations.

    # Narrowing
    sizes: tuple[int, ...] = (6, 8, 10, 14, 18)  # What a whole term is asked to have,
    bound_sizes: tuple[int, ...] = (2, 3, 3, 3, 4, 5, 5)  # and the value for a variable.
    general_tries: int = 4  # How often that is made, in search of a polymorphic one.
    detour_share: float = 0.4  # Of those values that are then computed instead,
    detours: tuple[int, ...] = (2, 2, 3, 5)  # by a term of this size.
    sequel_share: float = 0.5  # Of the nodes whose last part gets the most.
    fuel_per_node: int = 12  # How many checks a term may take for each node of its size,
    goal_tries: int = 8  # and how many sketches one hole.
    chain_goal_share: float = 0.7  # Of the holes that get a chain,
    bound_chain_share: float = 0.25  # or of those in a variable's value.
    constant_share: float = 0.5  # Of the chains that start from a constant, if there are such.
    longest_chain: int = 4
    stop_share: float = 0.6  # Of the chains that stop once they fit,
    unused_part_share: float = 0.1  # though their type has parts,
    small_stop_share: float = 0.85  # or when there is no size left.
    overdraft: int = 1  # How far past its size a chain may go to take a type apart.
    early_leaf: float = 0.02  # The weight of a leaf while there is size left,
    user_rule: float = 0.2  # of an elimination, which enlarges the goal,
    bound_user: float = 0.05  # of one in a variable's value,
    root_rule: float = 60  # of one at the root that tests a value of a base type,
    binder_rule: float = 10  # of a `let` while few variables are in scope,
    later_binder: float = 0.2  # and of one after that.
    few_names: int = 1


TUNING = Tuning()
