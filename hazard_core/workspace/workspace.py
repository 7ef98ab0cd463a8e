"""The files that one view works with: the data folder's, the visitor's uploads, and our own."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from hazard_core.base.cache import keep_latest
from hazard_core.base.errors import InputError
from hazard_core.base.geometry import Points
from hazard_core.base.paths import BUILT_IN_DATA, default_data_folder, named_data_folder
from hazard_core.base.text import T
from hazard_core.blocks.block_set import BlockSet
from hazard_core.blocks.estimated import estimated_blocks
from hazard_core.ground.ground_map import GroundMap
from hazard_core.ground.jshis_files import GroundGrid, OfficialMap, SedimentGrid, merge_maps
from hazard_core.ground.reading import Reading
from hazard_core.ground.sediments import Sediments, sediments_at
from hazard_core.intensity.archive import Archive, open_archive
from hazard_core.intensity.model import TITLES as INTENSITY_MODELS
from hazard_core.places.areas import TOKYO
from hazard_core.places.sites import SiteList
from hazard_core.settings import SettingError, Settings
from hazard_core.sources.model import SourceModel
from hazard_core.sources.model_files import built_in_model, built_in_model_names
from hazard_core.workspace.block_lists import placed_inventory, placed_survey
from hazard_core.workspace.boundary_files import covering, is_sound
from hazard_core.workspace.feed import Feed
from hazard_core.workspace.files import DataFile, Kind, names_of
from hazard_core.workspace.national import JSHIS, jshis_model, jshis_problem
from hazard_core.workspace.town_points import TownPoints, settled_list
from hazard_core.workspace.uploads import find_uploads

EXAMPLE_INVENTORY = BUILT_IN_DATA / "examples" / "inventory.csv"
_NO_STATIONS = T(
    "The JMA archive needs its station list, code_p.dat or code_p.zip, beside the years."
)
BLOCK_KINDS: tuple[Kind, ...] = ("inventory", "survey", "boundaries")


def example_list(language: str | None) -> Path:
    """It is the template too."""
    return EXAMPLE_INVENTORY.with_name("buildings-ja.csv" if language == "ja" else "buildings.csv")


@dataclass(frozen=True)
class Workspace:
    """The files. `Workspace()` has none, and uses the built-in estimates; `open` reads a folder.

    Of two files of one kind, the later takes precedence. A file of the data folder's that cannot
    be used is passed over, and named in `problems`.

    >>> Workspace().with_file("inventory", EXAMPLE_INVENTORY).inventory_file.path.name
    'inventory.csv'
    """

    files: tuple[DataFile, ...] = ()
    folder: Path | None = None
    unused: tuple[str, ...] = ()
    feed: Feed = field(default_factory=Feed, compare=False)
    # Empty in a view that does not use the feed, so that no telegram outdates its results.
    feed_edition: str = ""

    @classmethod
    def open(cls, folder: str | Path | None = None) -> "Workspace":
        """`folder`, else TOKYO_HAZARD_DATA, else the user's data folder if there is one."""
        named = named_data_folder(folder)
        if named is None and not default_data_folder().is_dir():
            return cls()
        root = named or default_data_folder()
        if not root.is_dir():
            raise InputError(
                "The data folder {path} is not there, or is not a folder.", path=str(root)
            )
        # It knows every reader, and a command without a folder needs none of them.
        from hazard_core.workspace.discovery import discover

        files, unused, feed = discover(root)
        return cls(tuple(files), root, tuple(unused), feed, feed.edition)

    def with_file(self, kind: Kind, path: str | Path) -> "Workspace":
        return replace(self, files=(*self.files, DataFile.at(kind, Path(path), "option")))

    def without(self, *kinds: Kind) -> "Workspace":
        return replace(self, files=tuple(file for file in self.files if file.kind not in kinds))

    def for_view(self, settings: Settings) -> "Workspace":
        """With the uploads that the settings name."""
        files = find_uploads(settings.uploads)
        if settings.example:
            files.append(DataFile.at("inventory", EXAMPLE_INVENTORY, "example"))
        if settings.example_list:
            files.append(DataFile.at("sites", example_list(settings.lang), "example"))
        edition = self.feed.edition if settings.scenario_kind == "recorded" else ""
        if files or edition != self.feed_edition:
            return replace(self, files=(*self.files, *files), feed_edition=edition)
        return self

    def with_feed(self, feed: Feed) -> "Workspace":
        return replace(self, feed=feed, feed_edition=feed.edition)

    def of_kind(self, kind: Kind) -> tuple[DataFile, ...]:
        """The archive's years are not read here: it leaves out the unusable ones itself."""
        if kind not in self._usable:
            files = [file for file in self.files if file.kind == kind]
            is_read = is_sound if kind == "boundaries" else lambda file: not file.problem
            usable = tuple(
                f for f in files if f.origin != "folder" or kind == "jma-year" or is_read(f)
            )
            if not all(file.is_faulty for file in set(files) - set(usable)):
                return usable
            self._usable[kind] = usable
        return self._usable[kind]

    @cached_property
    def _usable(self) -> dict[Kind, tuple[DataFile, ...]]:
        """One answer asks dozens of times, and the national model may be 400 files."""
        return {}

    def problems(self, *kinds: Kind) -> list[str]:
        """Notices of the folder's unusable files of these kinds, or of all kinds."""
        files = [file for file in self.files if not kinds or file.kind in kinds]
        problems = [f.problem for f in files if f.origin == "folder" and not is_usable(f)]
        problems += self.feed.problems if not kinds or "readings" in kinds else []
        present = {file.kind for file in files}
        if "jma-year" in present and not self.of_kind("jma-stations"):
            problems.append(_NO_STATIONS)
        if "national-model" in present:
            problems.append(jshis_problem(self.of_kind("national-model")))
        return [T("Not used: {problem}", problem=problem) for problem in problems if problem]

    def latest(self, kind: Kind) -> Any:
        """The contents of the file of this kind that takes precedence, or None."""
        files = self.of_kind(kind)
        return files[-1].contents() if files else None

    @property
    def town_points(self) -> TownPoints:
        return TownPoints(self.of_kind("boundaries"))

    @property
    def sites(self) -> SiteList | None:
        """The list that takes precedence, with each address inside its own block."""
        files = self.of_kind("sites")
        return settled_list(files[-1], self.of_kind("boundaries")) if files else None

    def _blocks_from(self, kind: Kind) -> BlockSet | None:
        if not (files := self.of_kind(kind)):
            return None
        if kind == "survey":
            return placed_survey(files[-1], covering(self.of_kind("boundaries"), [TOKYO, 0]))
        return placed_inventory(files[-1], self.of_kind("boundaries"), self.survey)

    @property
    def inventory_file(self) -> DataFile | None:
        """The one in force. An uploaded survey replaces an inventory of the data folder's."""
        lists = [*self.of_kind("inventory"), *self.of_kind("survey")]
        if not lists:
            return None
        chosen = max(lists, key=lambda file: (file.origin != "folder", file.kind == "inventory"))
        return self.of_kind("inventory")[-1] if chosen.kind == "inventory" else None

    @property
    def blocks(self) -> BlockSet:
        """The list that the files give: an inventory, else the survey, else Tokyo's estimated
        blocks. `area_blocks` has a whole area's."""
        kind: Kind = "inventory" if self.inventory_file else "survey"
        return self._blocks_from(kind) or estimated_blocks()

    @property
    def survey(self) -> BlockSet | None:
        return self._blocks_from("survey")

    @property
    def ground_grids(self) -> tuple[GroundGrid, ...]:
        return tuple(file.contents() for file in reversed(self.of_kind("ground")))

    @property
    def ground(self) -> GroundMap[BlockSet]:
        inventory = self._blocks_from("inventory")
        own = (inventory,) if inventory and inventory.basis == "inventory" else ()
        return GroundMap(self.ground_grids, (*own, self.survey or estimated_blocks()))

    @property
    def sediment_grids(self) -> tuple[SedimentGrid, ...]:
        return tuple(file.contents() for file in reversed(self.of_kind("sediments")))

    def sediments(self, points: Points) -> Sediments:
        return sediments_at(self.sediment_grids, points)

    @property
    def ground_notices(self) -> list[str]:
        """What the ground files' reader left out. One version's many meshes are told as one."""
        versions = defaultdict(list)
        for file in self.of_kind("ground"):
            versions[file.origin, file.contents().name].append(file)
        return [
            notice
            for files in versions.values()
            for notice in Reading.total(f.contents().reading for f in files).notices(
                names_of(files)
            )
        ]

    @property
    def block_notices(self) -> list[str]:
        """What the user should know of the files behind the blocks."""
        return [*self.blocks.notices, *self.block_file_notices]

    @property
    def block_file_notices(self) -> list[str]:
        notices = self.problems(*BLOCK_KINDS)
        for kind in ("inventory", "survey"):
            files = self.of_kind(kind)
            if len(files) > 1 and files[-1].origin == "folder":
                notices.append(
                    T(
                        "The data folder has {count} files like {name}; that one, "
                        "the newest, is used.",
                        count=len(files),
                        name=files[-1].path.name,
                    )
                )
        return notices

    @property
    def archive(self) -> Archive | None:
        years, stations = self.of_kind("jma-year"), self.of_kind("jma-stations")
        return _archive(years, stations[-1]) if years and stations else None

    @property
    def official_maps(self) -> tuple[OfficialMap, ...]:
        """The newest edition first, and its average case before the maximum."""
        return merge_maps(each for file in self.of_kind("national-map") for each in file.contents())

    @property
    def _jshis(self) -> SourceModel | InputError:
        return jshis_model(self.of_kind("national-model"))

    def own_models(self) -> dict[str, SourceModel]:
        models = (_own_model(file) for file in self.of_kind("model") if not file.problem)
        return {model.name: model for model in models}

    def source_model_names(self) -> list[str]:
        national = [] if isinstance(self._jshis, InputError) else [JSHIS]
        return [*built_in_model_names(), *national, *self.own_models()]

    def model_names(self) -> list[str]:
        return [*self.source_model_names(), *INTENSITY_MODELS]

    def model(self, name: str) -> SourceModel:
        if name in built_in_model_names():
            return built_in_model(name)
        if name == JSHIS:
            if isinstance(model := self._jshis, InputError):
                raise SettingError(model.message, "model")
            return model
        if name in self.own_models():
            return self.own_models()[name]
        if name in INTENSITY_MODELS:
            problem = T(
                "The model {name} gives only intensity at the surface, and has no sources or "
                "bedrock shaking. This needs another model.",
                name=INTENSITY_MODELS[name],
            )
            raise SettingError(problem, "model")
        for file in self.files:
            if file.kind == "model" and file.path.stem == name and file.problem:
                raise SettingError(file.problem, "model")
        problem = T(
            "model: there is no model {name!r}. The models are {names}.",
            name=name[:60],
            names=", ".join(self.model_names()),
        )
        raise SettingError(problem, "model")

    def with_model_file(self, path: str | Path) -> tuple["Workspace", str]:
        """The workspace, and the name by which settings choose the model."""
        workspace = self.with_file("model", path)
        return workspace, _own_model(workspace.files[-1]).name


def is_usable(file: DataFile) -> bool:
    return is_sound(file) if file.kind == "boundaries" else file.is_usable


@keep_latest(2)
def _archive(years: tuple[DataFile, ...], stations: DataFile) -> Archive | None:
    """None if no year can be read."""
    try:
        return open_archive([file.path for file in years], stations.path)
    except Exception:
        usable = [file.path for file in years if file.is_usable and file.path.exists()]
        return open_archive(usable, stations.path) if usable else None


@lru_cache(maxsize=16)
def _own_model(file: DataFile) -> SourceModel:
    """An edited copy of a built-in model must not pass for it."""
    model: SourceModel = file.contents()
    name = (
        f"{model.name}-own"
        if model.name in (*built_in_model_names(), JSHIS, *INTENSITY_MODELS)
        else model.name
    )
    title = T("{title} (your file {name})", title=model.title or model.name, name=file.path.name)
    return model.model_copy(update={"name": name, "title": title})
