"""What every table of a case file has in common."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field


class Table(BaseModel):
    """A frozen TOML table that refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def key(description: str, unit: str = "", **constraints: Any) -> Any:
    """Declare a key. Its description and unit feed error messages, the JSON Schema and the manual."""
    return Field(description=description, json_schema_extra={"unit": unit} if unit else None, **constraints)
