"""Interprets attribute access, indexing and calls. A run may change only objects it has made."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterator
from types import FunctionType, MemberDescriptorType, MethodType, ModuleType
from typing import Any, Protocol, TypeVar

import attrs

from machines.core.instruction import Label
from proofs.induction.plain import library
from proofs.induction.plain import operations as op
from proofs.induction.plain.operations import ABSENT
from proofs.induction.plain.values import Lazy, Model, Native
from proofs.symbolic.paths import Cut
from semantics.syntax.scopes import Scope
from semantics.syntax.tree import Node

T = TypeVar("T")
# These attributes vary between occurrences of a phrase, so a proof may not depend on them.
HIDDEN: list[tuple[type, tuple[str, ...]]] = [
    (Node, ("span",)),
    (Label, ("address",)),
    (Scope, ("own", "outer")),
]


class Keeper(Protocol):
    """Handles the reads and writes of an object's attributes, once registered with `keep`."""

    def read(self, name: str) -> Any:
        """Return an attribute, or ABSENT to have it looked up in the object's class."""

    def write(self, name: str, value: Any) -> None: ...


@attrs.frozen
class Super:
    """The result of `super()`."""

    after: type
    instance: Any


class Objects:
    """The heap as plain code sees it. The subclass supplies `enter`, which runs a function."""

    def __init__(self) -> None:
        self.owned: dict[int, object] = {}
        self.keepers: dict[int, tuple[object, Keeper]] = {}
        self.replaced: dict[Any, Callable[..., Any]] = library.functions(self)
        """The functions that are not run, with what is called in their place."""

    def enter(self, function: FunctionType, arguments: list[Any], options: dict[str, Any]) -> Any:
        raise NotImplementedError

    # Ownership

    def own(self, made: T) -> T:
        self.owned[id(made)] = made
        return made

    def changed(self, thing: T) -> T:
        """Return an object that is about to change. Raise Cut unless the run owns it."""
        if id(thing) not in self.owned:
            what = thing.what if isinstance(thing, Model) else f"a {type(thing).__name__}"
            raise Cut(f"hidden state: {what} from outside is changed")
        return thing

    @contextlib.contextmanager
    def sealed(self) -> Iterator[None]:
        """Within the block, forbid changes to objects that were made before it."""
        outer, self.owned = self.owned, {}
        try:
            yield
        finally:
            self.owned = outer

    def keep(self, thing: T, keeper: Keeper) -> T:
        self.keepers[id(thing)] = thing, keeper
        return thing

    # Attributes

    def attribute(self, thing: Any, name: str) -> Any:
        if type(thing) is Super:
            order = type(thing.instance) if type(thing.instance) is not type else thing.instance
            rest = order.__mro__[order.__mro__.index(thing.after) + 1 :]
            return self._bound(_declared(rest, name), thing.instance, order, name)
        if name.startswith("__") and (type(thing), name) != (type, "__name__"):
            raise Cut(f"`.{name}` is used")
        if isinstance(thing, Model) and isinstance(thing := thing.opened(), Model):
            return thing.attribute(name)
        if type(thing) in op.CONTAINERS:
            return Native(library.method(self, thing, name))
        if type(thing) is ModuleType:
            return self._of_module(thing, name)
        if type(thing) is type:
            found = thing.__name__ if name == "__name__" else _declared(thing.__mro__, name)
            return self._bound(found, thing, thing, name)
        return self._of_instance(thing, name)

    def _of_module(self, module: ModuleType, name: str) -> Any:
        found = vars(module).get(name, ABSENT)
        if found is ABSENT or (_is_standard(module.__name__) and not self._is_replaced(found)):
            raise Cut(f"{module.__name__}.{name} is used")
        return found

    def _of_instance(self, thing: Any, name: str) -> Any:
        cls: Any = type(thing)
        is_ours = cls.__module__.startswith(("proofs.induction", "proofs.symbolic"))
        if is_ours or cls.__getattribute__ is not object.__getattribute__ or cls in op.NUMBERS:
            raise Cut(f"`.{name}` is used on a value that is not a plain object")
        if _is_hidden(thing, name):
            raise Cut(f"`.{name}` of a {cls.__name__} is looked at")
        declared = _declared(cls.__mro__, name)
        if type(declared) is property:
            return self.call(declared.fget, [thing])
        if kept := self.keepers.get(id(thing)):
            found = kept[1].read(name)
            if found is ABSENT and (declared is ABSENT or type(declared) is MemberDescriptorType):
                raise Cut(f"hidden state: the relation says nothing of {cls.__name__}.{name}")
        elif type(declared) is MemberDescriptorType:
            found = declared.__get__(thing)
        elif hasattr(type(declared), "__set__"):
            found = ABSENT
        else:
            found = vars(thing).get(name, ABSENT) if cls.__dictoffset__ else ABSENT
        return self._bound(declared, thing, cls, name) if found is ABSENT else found

    def _bound(self, declared: Any, thing: Any, cls: type, name: str) -> Any:
        if declared is ABSENT:
            if hasattr(cls, "__getattr__"):
                raise Cut(f"{cls.__name__} has a `__getattr__`")
            raise AttributeError(f"'{cls.__name__}' object has no attribute '{name}'")
        if type(declared) is FunctionType:
            return declared if thing is cls else MethodType(declared, thing)
        if type(declared) is classmethod:
            return MethodType(declared.__func__, cls)
        if type(declared) is staticmethod:
            return declared.__func__
        if hasattr(type(declared), "__get__"):
            raise Cut(f"{cls.__name__}.{name} is not a plain attribute or method")
        return declared

    def set_attribute(self, thing: Any, name: str, value: Any) -> None:
        cls: Any = type(thing)
        declared = _declared(cls.__mro__, name)
        is_slot = type(declared) is MemberDescriptorType
        is_plain = is_slot or not hasattr(type(declared), "__set__")
        if isinstance(thing, Model) or _is_hidden(thing, name) or name[:2] == "__" or not is_plain:
            raise Cut(f"`.{name}` is assigned, and is not a plain attribute")
        if cls.__setattr__ is not object.__setattr__:
            raise Cut(f"hidden state: `.{name}` of a {cls.__name__} is assigned")
        if kept := self.keepers.get(id(thing)):
            return kept[1].write(name, value)
        self.changed(thing)
        # Another obligation, which is given only a stand-in for this object, would not see it.
        if declared is not ABSENT and not is_slot:
            raise Cut(f"hidden state: `.{name}` of a {cls.__name__} hides its class's")
        if attrs.has(cls) and name not in attrs.fields_dict(cls):
            raise Cut(f"hidden state: `.{name}` of a {cls.__name__} is not among its fields")
        return setattr(thing, name, value)

    # Items

    def item(self, thing: Any, key: Any) -> Any:
        if isinstance(thing, Model):
            return thing.item(key)
        if type(thing) is dict:
            if (found := op.key_in(thing, key)) is ABSENT:
                raise KeyError(key if type(key) in (str, int) else "a name or a number")
            return thing[found]
        if type(thing) in op.SEQUENCES:
            found = thing[op.index_into(thing, key)]
            return self.own(found) if type(key) is slice else found
        return self._special(thing, "__getitem__", key)

    def set_item(self, thing: Any, key: Any, value: Any) -> None:
        if isinstance(thing, Model):
            thing.set_item(key, value)
        elif type(thing) is dict:
            found = op.key_in(self.changed(thing), key)
            thing[op.checked_key(key) if found is ABSENT else found] = value
        elif type(thing) is list and type(key) is not slice:
            self.changed(thing)[op.index_into(thing, key)] = value
        else:
            self._special(thing, "__setitem__", key, value)

    def _special(self, thing: Any, name: str, *arguments: Any) -> Any:
        method = _declared(type(thing).__mro__, name)
        if type(method) is not FunctionType:
            raise Cut(f"the items of a {type(thing).__name__} are used")
        return self.call(method, [thing, *arguments])

    def iterate(self, thing: Any) -> Iterator[Any]:
        if isinstance(thing, Model):
            return thing.iterate()
        if type(thing) is Lazy:
            return self._consumed(thing)
        if type(thing) not in (*op.SEQUENCES, dict):
            raise Cut(f"a loop goes over a {type(thing).__name__}")
        items: Iterator[Any] = iter(thing)
        return items

    def _consumed(self, lazy: Lazy) -> Iterator[Any]:
        while (item := next(self.changed(lazy).items, ABSENT)) is not ABSENT:
            yield item

    def copy_of(self, mapping: Any = ABSENT) -> Any:
        if isinstance(mapping, Model):
            return self.own(mapping.copied())
        if type(mapping := {} if mapping is ABSENT else mapping) is not dict:
            raise Cut("a dict is made from something other than a dict")
        return self.own(dict(mapping))

    # Calls

    def _is_replaced(self, function: Any) -> bool:
        return type(function) in (type, FunctionType, type(len)) and function in self.replaced

    def call(self, function: Any, arguments: list[Any], options: Any = None) -> Any:
        options = options or {}
        if type(function) is Native:
            return _standing_in(function.function, "a method", arguments, options)
        if type(function) is MethodType:
            return self.call(function.__func__, [function.__self__, *arguments], options)
        if self._is_replaced(function):
            name = f"`{function.__name__}`"
            return _standing_in(self.replaced[function], name, arguments, options)
        if type(function) is type:
            return self._construct(function, arguments, options)
        if type(function) is not FunctionType or _is_standard(function.__module__):
            name = getattr(function, "__name__", type(function).__name__)
            raise Cut(f"`{name}` is called, which is not among the functions that are understood")
        return self.enter(function, arguments, options)

    def _construct(self, cls: Any, arguments: list[Any], options: dict[str, Any]) -> Any:
        start = _declared(cls.__mro__, "__init__")
        is_exception = issubclass(cls, Exception) and type(cls.__new__) is type(len)
        is_object = cls.__new__ is object.__new__ and not _is_standard(cls.__module__)
        if not (is_exception or is_object) or hasattr(cls, "__del__"):
            raise Cut(f"`{cls.__name__}` is called, which is not a plain class")
        if cls is Label and (arguments or options):
            raise Cut("a label is made with an address")
        if type(start) is not FunctionType or _only_stores(cls, start):
            return self.own(cls(*arguments, **options))
        made = self.own(cls.__new__(cls))
        if self.call(start, [made, *arguments], options) is not None:
            raise TypeError("__init__() should return None")
        return made


def _standing_in(function: Any, name: str, arguments: list[Any], options: dict[str, Any]) -> Any:
    """Call a function's model. Raise Cut if the arguments do not fit the model's signature."""
    try:
        return function(*arguments, **options)
    except TypeError as error:
        if error.__traceback__ and error.__traceback__.tb_next:
            raise
        raise Cut(f"{name} is given arguments that are not understood") from None


def _declared(classes: tuple[type, ...], name: str) -> Any:
    for cls in classes:
        if name in cls.__dict__:
            return cls.__dict__[name]
    return ABSENT


def _is_hidden(thing: object, name: str) -> bool:
    return any(isinstance(thing, owner) and name in names for owner, names in HIDDEN)


def _is_standard(module: str | None) -> bool:
    return str(module).partition(".")[0] in sys.stdlib_module_names


def _only_stores(cls: Any, start: FunctionType) -> bool:
    """True if attrs wrote this `__init__`, and it runs no code of the definition."""
    if not start.__code__.co_filename.startswith("<attrs generated"):
        return False
    setter = getattr(cls.__setattr__, "__module__", "attr")
    hooks = hasattr(cls, "__attrs_pre_init__") or hasattr(cls, "__attrs_post_init__")
    return (setter.startswith("attr") and not hooks) and not any(
        field.converter
        or field.validator
        or field.on_setattr
        or hasattr(field.default, "factory")
        or type(_declared(cls.__mro__, field.name)) is property
        for field in attrs.fields(cls)
    )
