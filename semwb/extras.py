"""Checks that an optional library, which only some commands need, is installed."""

from __future__ import annotations

import importlib

from semantics.text.diagnostics import describe_exception, error


def require(module: str, extra: str, name: str = "__name__") -> None:
    """Raise Rejected, saying what is wrong, unless a module can be imported and has a name."""
    install = f"the extra semwb[{extra}]: in semwb's checkout, pip install -e '.[{extra}]'"
    try:
        found = importlib.import_module(module)
    except Exception as exception:  # a package whose native library is missing raises its own kind
        if isinstance(exception, ModuleNotFoundError) and exception.name == module:
            message = f"this needs the package {module}, which is not installed"
            raise error(message, hint=f"install {install}") from None
        message = f"this needs the package {module}, which is installed but cannot be imported"
        raise error(f"{message}: {describe_exception(exception)}") from exception
    if not hasattr(found, name):
        place = found.__file__ or next(iter(found.__path__))
        message = f"this needs the package {module}, but that name imports something else: {place}"
        raise error(message, hint=f"rename or remove that, and install {install}")
