"""newlang: an extension that changes nothing yet. Add rules, and pass other parts to `extend`."""

from pathlib import Path

import semwb

HERE = Path(__file__).parent
BASE = "epl"

language = semwb.language(BASE).extend("newlang", rules=HERE / "newlang.rules")
