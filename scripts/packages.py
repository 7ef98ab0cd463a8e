"""Files inside the PyPI and npm packages that the shipped extracts come from."""

import tarfile
import zipfile
from pathlib import Path

WHEELS = Path(__file__).resolve().parent.parent / "build" / "wheels"


def packaged_file(package: str, member: str) -> bytes:
    wheels = sorted(WHEELS.glob(f"{package}-*.whl"))
    if not wheels:
        raise SystemExit(f"{package} is not in {WHEELS}. Run `make data`, which downloads it.")
    with zipfile.ZipFile(wheels[-1]) as wheel:
        return wheel.read(member)


def npm_file(package: str, member: str) -> bytes:
    return _tarred_file(f"{package}-*.tgz", member)


def source_file(package: str, member: str) -> bytes:
    """Of a PyPI package that has no wheel."""
    return _tarred_file(f"{package}-*.tar.gz", member)


def _tarred_file(pattern: str, member: str) -> bytes:
    archives = sorted(WHEELS.glob(pattern))
    if not archives:
        raise SystemExit(f"{pattern} is not in {WHEELS}. Run `make data`, which downloads it.")
    with tarfile.open(archives[-1]) as archive:
        file = archive.extractfile(f"{archive.getnames()[0].split('/')[0]}/{member}")
        assert file
        return file.read()
