"""The national model that a folder's J-SHIS parameter files make."""

from hazard_core.base.cache import keep_latest
from hazard_core.base.errors import InputError
from hazard_core.sources.jshis.model import NAME, national_model
from hazard_core.sources.model import SourceModel
from hazard_core.workspace.failures import Remembered, failure
from hazard_core.workspace.files import DataFile, reads_well

JSHIS = NAME


def jshis_model(files: tuple[DataFile, ...]) -> SourceModel | InputError:
    """The model, or why there is none."""
    if files:
        return _read(files)
    return InputError(
        "The model jshis needs J-SHIS's parameter files in the data folder. "
        "`tokyo-hazard fetch national` gets them."
    )


def jshis_problem(files: tuple[DataFile, ...]) -> str:
    """Why these files make no model, or an empty text. Every command asks, so it is quick."""
    if not files or reads_well(files, lambda: _read(files)):
        return ""
    return model.message if isinstance(model := _read(files), InputError) else ""


def _attempt(files: tuple[DataFile, ...]) -> SourceModel | InputError:
    try:
        return national_model(tuple(file.path for file in files))
    except Exception as error:
        return failure(JSHIS, error)


@keep_latest(2)
def _remembered(files: tuple[DataFile, ...]) -> Remembered:
    return Remembered(lambda: _attempt(files))


def _read(files: tuple[DataFile, ...]) -> SourceModel | InputError:
    return _remembered(files).get()
