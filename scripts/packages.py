"""Files inside the PyPI packages that the shipped extracts come from."""

import zipfile
from pathlib import Path

WHEELS = Path(__file__).resolve().parent.parent / "build" / "wheels"


def packaged_file(package: str, member: str) -> bytes:
    wheels = sorted(WHEELS.glob(f"{package}-*.whl"))
    if not wheels:
        raise SystemExit(f"{package} is not in {WHEELS}. Run `make data`, which downloads it.")
    with zipfile.ZipFile(wheels[-1]) as wheel:
        return wheel.read(member)
