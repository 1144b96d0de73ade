"""semwb: a declarative semantics workbench.

>>> import semwb
>>> program = semwb.parse("in/out x; x := x * x.", "epl")
>>> semwb.run(program, "7").output
'x = 49\\n'
>>> semwb.diff(program).verdict
<Verdict.AGREE: 'agree'>

`semwb.kit` has what a language definition needs, and `semwb.testing` the pytest helpers.
"""

import importlib
import importlib.util
import sys
from typing import TYPE_CHECKING

from semwb.shadowing import check_packages

__version__ = "0.4.0"

check_packages()
importlib.import_module("semantics.moved")  # which makes the module paths of earlier releases work


def load_ipython_extension(shell: object) -> None:
    """Have results draw themselves in an IPython shell, and give it `%%semwb`."""
    importlib.import_module("semwb.notebook").install(shell)


if _shell := getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)():
    load_ipython_extension(_shell)

if TYPE_CHECKING:
    from semwb.public import *  # noqa: F403
else:
    # Loaded on first use, so that the command line can prepare before anything heavy is imported.

    def __getattr__(name: str) -> object:
        if name == "__all__" or not name.startswith("_"):
            # `from semwb import running` asks here first. Loading the public names for it would
            # import `semwb.api` again while that is still half imported.
            if name.isidentifier() and importlib.util.find_spec(f"semwb.{name}"):
                return importlib.import_module(f"semwb.{name}")
            public = importlib.import_module("semwb.public")
            if name == "__all__" or name in public.__all__:
                return getattr(public, name)
        raise AttributeError(f"module 'semwb' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return importlib.import_module("semwb.public").__all__
