"""What the static rules know of a scope, and what they find out about a phrase."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

import attrs

from languages.c.typesystem import INT, Array, Function, Pointer, Struct, Type

# An environment maps each name to its Entity, Tag(name) to a structure, and a structure to its
# complete form. These keys say where in the program it is.
DEPTH, DEFINED, RESULT, LOOP, SWITCH = "#depth", "#defined", "#result", "#loop", "#switch"
UNEVALUATED = "#unevaluated"
Environment = Mapping[Hashable, Any]

PUTCHAR, MAIN = Function(INT, (INT,)), Function(INT, ())
LARGEST_AUTOMATIC, LARGEST_STATIC = 2**16, 2**23
"""The limits on an object's size, in bytes. The standard promises 65,535 (5.2.4.1)."""
NOT_CONSTANT = "a constant is needed here"
NOT_NULL = "this is no null pointer constant"
NO_VALUE = "this constant expression has no defined value"


@attrs.frozen
class Tag:
    name: str


@attrs.frozen
class Entity:
    """What a declaration makes a name stand for."""

    name: str
    type: Any
    depth: int
    linkage: str | None
    is_static: bool


@attrs.frozen
class Target:
    """Where a jump may land: a label's name, a case's value, or None for the default."""

    key: str | int | None


@attrs.frozen
class Link:
    """A declaration with linkage, which must fit all the others of its name in the program."""

    entity: Entity
    defines: bool


class Mark(NamedTuple):
    """Something inside a phrase that is of concern outside it: a Target, a Link or a `goto`."""

    phrase: Any
    fact: Target | Link | None


class Store(NamedTuple):
    """A part of an object that an initialiser fills with the value of one expression."""

    offset: int
    type: Any
    value: Any


def file_scope(defined: Iterable[Iterable[str]]) -> Environment:
    return {DEPTH: 0, DEFINED: {"putchar"}.union(*defined)}


def nested(env: Environment) -> Environment:
    return {**env, DEPTH: env[DEPTH] + 1}


def completed(env: Environment, t: Type) -> Type:
    """Return a type with all that is known of it here: a structure may have got its members."""
    return env.get(t, t) if isinstance(t, Struct) else t


def decayed(env: Environment, t: Type) -> Type:
    """Return the type of an object's value. That of an array points to its start (6.3.2.1)."""
    if isinstance(t, Array):
        return Pointer(t.element)
    return Pointer(completed(env, t.target)) if isinstance(t, Pointer) else completed(env, t)


def own_struct(env: Environment, tag: str | None) -> Struct:
    """Return the structure that has a tag in the innermost scope, or else a new one."""
    struct = Struct(tag or f"<unnamed {len(env)}>", env[DEPTH])
    found: Struct = env.get(struct, struct)
    return found


def with_struct(env: Environment, struct: Struct) -> Environment:
    return {**env, Tag(struct.tag): struct, struct: struct}


def with_parameters(env: Environment, parameters: Iterable[tuple[str, Type]]) -> Environment:
    return {**nested(env), **{x: Entity(x, t, 1, None, False) for x, t in parameters}}


def has(marks: Iterable[Mark], target: Target | None) -> bool:
    return any(mark.fact == target for mark in marks)


def is_case(mark: Mark) -> bool:
    return isinstance(mark.fact, Target) and not isinstance(mark.fact.key, str)


def links_of(name: str, marks: Iterable[Mark]) -> list[Link]:
    return [fact for _, fact in marks if isinstance(fact, Link) and fact.entity.name == name]


def shifted(stores: Iterable[Store], offset: int) -> tuple[Store, ...]:
    return tuple(each._replace(offset=each.offset + offset) for each in stores)


def are_distinct(names: Iterable[str | None]) -> bool:
    given = [name for name in names if name]
    return len(given) == len(set(given))
