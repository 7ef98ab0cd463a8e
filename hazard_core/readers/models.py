"""Reading source models from TOML."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from hazard_core.errors import InputError
from hazard_core.paths import BUILT_IN_DATA
from hazard_core.readers.files import decode_text, read_bytes
from hazard_core.sources.model import FORMAT_VERSION, SourceModel

MAX_MODEL_BYTES = 5_000_000
DEFAULT_MODEL = "kanto"


def built_in_model_names() -> list[str]:
    names = sorted(path.stem for path in (BUILT_IN_DATA / "models").glob("*.toml"))
    return sorted(names, key=lambda name: name != DEFAULT_MODEL)


@cache
def built_in_model(name: str) -> SourceModel:
    if name not in built_in_model_names():
        raise InputError(
            f"There is no model {name!r}. The models are {', '.join(built_in_model_names())}."
        )
    return read_model(BUILT_IN_DATA / "models" / f"{name}.toml")


def read_model(path: Path) -> SourceModel:
    text = decode_text(read_bytes(path, MAX_MODEL_BYTES), path.name)
    try:
        document = tomllib.loads("\n".join(text.replace("\r\n", "\n").split("\r")))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path.name} is not valid TOML: {error}.") from None
    version = document.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"{path.name} has format_version {version}; this release reads up to "
            f"{FORMAT_VERSION}. Upgrade tokyo-hazard."
        )
    try:
        return SourceModel.model_validate(document)
    except ValidationError as error:
        raise InputError(f"{path.name}: {_first_problem(error, document)}.") from None


def _first_problem(error: ValidationError, document: dict[str, Any]) -> str:
    # A misspelt key is both unknown and missing; the unknown one is the cause.
    problem = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
    place = _describe_place(problem["loc"], document)
    if problem["type"] == "extra_forbidden":
        return f"{place} is not a known key"
    if problem["type"] == "missing":
        return f"{place} is missing"
    if problem["type"] == "union_tag_not_found":
        return f"{place} lacks the key {problem['ctx']['discriminator']}"
    message = problem["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if isinstance(problem["input"], str | int | float):
        message += f", not {problem['input']!r}"
    return f"{place}: {message}" if place else message


def _describe_place(location: tuple[int | str, ...], document: dict[str, Any]) -> str:
    """Follows pydantic's location through the file, naming list items where they have names."""
    steps: list[str] = []
    node: Any = document
    for step in location:
        if isinstance(node, dict) and step in (node.get("kind"), node.get("model")):
            continue
        if isinstance(step, int):
            node = node[step] if isinstance(node, list) and step < len(node) else None
            name = node.get("name") if isinstance(node, dict) else None
            steps[-1] += f" {name!r}" if name else f" no. {step + 1}"
        else:
            node = node.get(step) if isinstance(node, dict) else None
            steps.append(step)
    return " → ".join(steps)
