"""Each setting's description, choices, limits and default, read from `Settings` itself."""

from functools import cache
from typing import Any

from hazard_core.settings.combined import Settings, limits_of


def _standard(schema: Any) -> Any:
    """Pydantic writes `ge` and `le` for a limit that follows a validator."""
    if isinstance(schema, list):
        return [_standard(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    names = {"ge": "minimum", "le": "maximum"}
    return {names.get(key, key): _standard(each) for key, each in schema.items() if key != "title"}


@cache
def schemas() -> dict[str, dict[str, Any]]:
    """JSON schemas, by key."""
    return _standard(Settings.model_json_schema()["properties"])


def _choices(schema: dict[str, Any]) -> list[str]:
    inner = [*schema.get("anyOf", ()), *filter(None, [schema.get("items")])]
    own = schema.get("enum", [schema["const"]] if "const" in schema else [])
    return [*own, *(choice for each in inner for choice in _choices(each))]


def _spelled(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_spelled, value))
    return value if isinstance(value, str) else f"{value:.12g}"


def help_of(key: str, with_default: bool = True) -> str:
    """
    >>> help_of("years")
    'The exposure window, in years. (1 to 500; default: 30)'
    """
    schema = schemas()[key]
    facts = [", ".join(_choices(schema))]
    if schema.get("type") == "array":
        facts = [f"as a,b{' of ' * bool(facts[0])}{facts[0]}"]
    elif (limits := limits_of(key))[1] < 1e6:
        facts = [" to ".join(map(_spelled, limits))]
    if with_default and (default := schema.get("default")):
        facts.append(f"default: {_spelled(default)}")
    listed = "; ".join(filter(None, facts))
    return f"{schema['description']} ({listed})" if listed else schema["description"]
