"""The one list of shelters that is in force, on whichever page it was uploaded."""

from dataclasses import replace
from typing import NamedTuple

from hazard_core.base.cache import keep_latest
from hazard_core.base.errors import InputError
from hazard_core.base.text import T
from hazard_core.formats.cells import listed
from hazard_core.places.shelters import Shelters, as_shelters, gives_capacities, joined_shelters
from hazard_core.workspace.files import DataFile
from hazard_core.workspace.workspace import Workspace


class ShelterLists(NamedTuple):
    in_use: list[Shelters]  # the user's own, and then GSI's for wherever that has none
    warnings: list[str]  # of lists that are passed over


@keep_latest(4)
def _shelters_of(file: DataFile) -> Shelters | InputError:
    try:
        return file.contents() if file.kind == "shelters" else as_shelters(file.contents())
    except InputError as error:
        return InputError(error.message)


@keep_latest(2)
def _of_gsi(files: tuple[DataFile, ...]) -> Shelters:
    return joined_shelters([file.contents() for file in files])


def _is_gsis(file: DataFile) -> bool:
    return file.kind == "shelters" and file.contents().city_codes is not None


def shelter_lists(workspace: Workspace) -> ShelterLists:
    """The last one given counts. A list of facilities is one, if it has a column of capacities."""
    sites = (file for file in workspace.of_kind("sites") if gives_capacities(file.contents()))
    files = sorted([*sites, *workspace.of_kind("shelters")], key=workspace.files.index)
    own = [(file.path.name, _shelters_of(file)) for file in files if not _is_gsis(file)]
    sound = [(name, each) for name, each in own if isinstance(each, Shelters)]
    warnings = workspace.problems("shelters") + [
        T("Not used as the list of shelters: {problem}", problem=each.message)
        for _, each in own
        if isinstance(each, InputError)
    ]
    if len(sound) > 1:
        warning = T(
            "The shelters are those of {name}, the last list given. Not used: {others}.",
            name=sound[-1][0],
            others=listed([name for name, _ in sound[:-1]], 4),
        )
        warnings.append(warning)
    settled = workspace.town_points.settled_sites
    lists = [replace(each, sites=settled(each.sites)) for _, each in sound[-1:]]
    of_gsi = {frozenset(f.contents().city_codes.tolist()): f for f in files if _is_gsis(f)}
    return ShelterLists([*lists, _of_gsi(tuple(of_gsi.values()))] if of_gsi else lists, warnings)
