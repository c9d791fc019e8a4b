"""The one way results become JSON text, so that a file and standard output agree."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any


def json_text(data: Any) -> str:
    """Strict ASCII JSON, which any parser reads under any code page. Infinity and NaN become null."""
    return json.dumps(_plain(data), indent=2) + "\n"


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, Path) else value
