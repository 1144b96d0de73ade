"""Tells which static rules are about nodes that exist only while a program runs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from semantics.backwards.plans import derives, flat
from semantics.grammars.kinds import Kind, Token
from semantics.logic.inferences import Inference, Lookup
from semantics.logic.shapes import Construction, Items

Fields = Mapping[str, Mapping[str, Kind]]


def address_rules(statics: Sequence[Inference], fields: Fields) -> list[Inference]:
    """Return the rules, such as that for a location, which look a number up in a context.

    Where variables are names and no context is a list, no program can put such a number there.
    """
    keys = {rule: set(_key_types(rule, fields)) for rule in statics}
    premises = [premise for rule in statics for premise in derives(rule.premises)]
    has_lists = any(
        isinstance(shape, Items) or span.text.lstrip().startswith(("[", "("))
        for premise in premises
        for shape, span in zip(premise.contexts, premise.claim.contexts, strict=True)
    )
    has_names = any(str in types for types in keys.values())
    return [rule for rule in statics if int in keys[rule]] if has_names and not has_lists else []


def _key_types(rule: Inference, fields: Fields) -> Iterator[type]:
    """Yield the types of the tokens that a leaf's rule looks up in its contexts."""
    subject, tables = rule.subject, [each.variables for each in rule.contexts]
    if not (isinstance(subject, Construction) and len(subject.fields) == 1):
        return
    [(field, key)] = subject.fields
    kind = fields.get(subject.cls.__name__, {}).get(field)
    lookups = [each for each in flat(rule.premises) if isinstance(each, Lookup)]
    is_key = any(s.key.variables == key.variables and s.table.variables in tables for s in lookups)
    if is_key and isinstance(kind, Token):
        yield kind.type
