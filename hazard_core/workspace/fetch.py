"""Downloading the official data. This is the only code that contacts another host."""

import hashlib
import time
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Literal

import requests
from tqdm import tqdm

from hazard_core.cache import write_atomically
from hazard_core.errors import InputError
from hazard_core.readers.block_lists import read_survey
from hazard_core.readers.boundaries import read_boundaries
from hazard_core.readers.files import MAX_FILE_BYTES, open_zip, read_bytes

DataSet = Literal["tokyo", "jma", "all"]
ATTEMPTS = 3
TIMEOUT_S = 30.0
RETRY_WAIT_S = 1.0
_MAX_DOWNLOAD_S = 900.0
_SURVEY_URL = "https://www.toshiseibi.metro.tokyo.lg.jp/bosai/chousa_6/download/all2.csv"
_SURVEY_SHA256 = "62ad9f4479f43ea254ed89bdfbc289ee9ccf7f18546a3713c29e6d63bbabbfb9"
_CENSUS_URL = (
    "https://www.e-stat.go.jp/gis/statmap-search/data?dlserveyId=A002005212020&code=13"
    "&coordSys=1&format=shape&downloadType=5&datum=2011"
)
_JMA_URL = "https://www.data.jma.go.jp/eqev/data/bulletin/data/shindo"
_FIRST_JMA_YEAR, _LAST_KNOWN_JMA_YEAR = 1919, 2021


@dataclass(frozen=True)
class Download:
    place: str  # below the data folder, and below a mirror
    url: str
    check: Callable[[Path], str]  # raises InputError, or returns a notice
    may_be_absent: bool = False
    is_final: bool = False  # a good copy need not be fetched again


@dataclass(frozen=True)
class Outcome:
    place: str
    status: Literal["fetched", "kept", "not published", "failed", "not tried"]
    note: str = ""


class _AttemptError(Exception):
    def __init__(
        self, reason: str, status_code: int | None = None, unreachable: bool = False
    ) -> None:
        super().__init__(reason)
        self.status_code, self.unreachable = status_code, unreachable


def _check_survey(path: Path) -> str:
    survey, content = read_survey(path), path.read_bytes()
    if hashlib.sha256(content).hexdigest() == _SURVEY_SHA256:
        return ""
    if survey["official_position"].max() > len(survey) or not content.endswith(b"\n"):
        raise InputError("The survey list is cut short.")
    return f"not the 9th survey as we know it; it may be a new edition ({len(survey):,} rows)"


def _check_boundaries(path: Path) -> str:
    read_boundaries(path)
    return ""


def _check_zip(path: Path) -> str:
    try:
        archive = open_zip(read_bytes(path), path.name)
        if archive.namelist() and archive.testzip() is None:
            return ""
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        pass
    raise InputError("{name} is a damaged or incomplete zip file.", name=path.name)


def downloads(which: DataSet) -> list[Download]:
    tokyo = [
        Download("tokyo/all2.csv", _SURVEY_URL, _check_survey),
        Download("tokyo/r2ka13.zip", _CENSUS_URL, _check_boundaries),
    ]
    jma = [Download("jma/code_p.zip", f"{_JMA_URL}/code_p.zip", _check_zip)]
    for year in range(_FIRST_JMA_YEAR, date.today().year + 1):
        name, is_recent = f"i{year}.zip", year > _LAST_KNOWN_JMA_YEAR
        jma.append(
            Download(f"jma/{name}", f"{_JMA_URL}/{name}", _check_zip, is_recent, not is_recent)
        )
    return {"tokyo": tokyo, "jma": jma, "all": tokyo + jma}[which]


def fetch(wanted: list[Download], folder: Path, mirror: str | None = None) -> list[Outcome]:
    """One failure does not stop the rest, but a host that cannot be reached is not tried again."""
    outcomes, unreachable = [], set()
    with requests.Session() as session:
        for download in wanted:
            url = f"{mirror.rstrip('/')}/{download.place}" if mirror else download.url
            host = url.split("//")[-1].split("/")[0]
            if download.is_final and _is_good(download, folder / download.place):
                outcomes.append(Outcome(download.place, "kept"))
            elif host in unreachable:
                outcomes.append(Outcome(download.place, "not tried", f"{host} cannot be reached"))
            else:
                try:
                    note = _fetch_one(session, download, url, folder / download.place)
                    outcomes.append(Outcome(download.place, "fetched", note))
                except _AttemptError as error:
                    absent = error.status_code == 404 and download.may_be_absent
                    outcomes.append(
                        Outcome(download.place, "not published" if absent else "failed", str(error))
                    )
                    unreachable |= {host} if error.unreachable else set()
    return outcomes


def _is_good(download: Download, path: Path) -> bool:
    try:
        download.check(path)
    except InputError:
        return False
    return True


def _fetch_one(session: requests.Session, download: Download, url: str, target: Path) -> str:
    notes = []

    def write(partial: Path) -> None:
        _stream(session, url, partial, download.place)
        if partial.read_bytes().lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
            raise _AttemptError("the server sent a web page, not the data")
        try:
            notes.append(download.check(partial))
        except InputError as error:
            raise _AttemptError(str(error).replace(partial.name, "the download")) from None

    for attempt in range(1, ATTEMPTS + 1):
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(target, write)
            break
        except OSError as error:
            raise InputError(
                "{path} cannot be written: {strerror}.", path=str(target), strerror=error.strerror
            ) from None
        except _AttemptError as error:
            is_refusal = error.status_code in range(400, 500) and error.status_code not in (
                408,
                429,
            )
            if attempt == ATTEMPTS or is_refusal:
                raise
            time.sleep(RETRY_WAIT_S * attempt)
    return notes[-1]


def _stream(session: requests.Session, url: str, path: Path, label: str) -> None:
    deadline, answered = time.monotonic() + _MAX_DOWNLOAD_S, False
    try:
        with session.get(url, stream=True, timeout=TIMEOUT_S) as response:
            answered = True
            if response.status_code != 200:
                raise _AttemptError(
                    f"the server answered {response.status_code}", response.status_code
                )
            length = response.headers.get("Content-Length", "")
            total = int(length) if length.isdigit() else None
            with (
                path.open("wb") as file,
                tqdm(desc=label, total=total, unit="B", unit_scale=True) as bar,
            ):
                for chunk in response.iter_content(65_536):
                    bar.update(file.write(chunk))
                    if file.tell() > MAX_FILE_BYTES or time.monotonic() > deadline:
                        raise _AttemptError("the download is too large or too slow")
    except requests.RequestException as error:
        reason = "the download broke off" if answered else "the server cannot be reached"
        raise _AttemptError(
            f"{reason} ({type(error).__name__})", unreachable=not answered
        ) from None
