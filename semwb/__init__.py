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
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from semwb.public import *  # noqa: F403
else:
    # Loaded on first use, so that the command line can prepare before anything heavy is imported.

    def __getattr__(name: str) -> object:
        if name == "__all__" or not name.startswith("_"):
            public = importlib.import_module("semwb.public")
            if name == "__all__" or name in public.__all__:
                return getattr(public, name)
        raise AttributeError(f"module 'semwb' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return importlib.import_module("semwb.public").__all__
