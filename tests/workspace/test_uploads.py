import shutil

import pytest

from hazard_core.base.errors import InputError
from hazard_core.base.paths import BUILT_IN_DATA
from hazard_core.base.text import translate
from hazard_core.formats.files import require_size
from hazard_core.workspace import files
from hazard_core.workspace.uploads import (
    COMBINED_KINDS,
    ExpiredUploadError,
    find_uploads,
    store_upload,
    with_upload,
)


def uploaded(kind):
    (path,) = (BUILT_IN_DATA / "examples").glob(f"{kind}.*")
    return store_upload(kind, path.name, path.read_bytes())


@pytest.mark.parametrize("kind", COMBINED_KINDS)
def test_an_expired_file_is_cleared_and_the_good_ones_stay(kind):
    good, expired = uploaded("sites"), uploaded(kind)
    shutil.rmtree(find_uploads([expired])[0].path.parent)
    with pytest.raises(ExpiredUploadError) as error:
        find_uploads([good, expired])
    assert error.value.remaining == (good,)
    again = uploaded(kind)
    assert with_upload([good, expired], again) == [good, again]


def test_a_file_just_over_the_limit_is_not_said_to_be_at_it():
    with pytest.raises(InputError, match=r"is 50\.0*[1-9]\d* MB|50,000,001"):
        require_size("a.csv", 50_000_001, 50_000_000)


@pytest.mark.parametrize("kind", ["sites", "boundaries"])
def test_a_large_upload_read_by_a_child_gives_the_same(kind, monkeypatch):
    here = find_uploads([uploaded(kind)])[0].contents()
    monkeypatch.setattr(files, "READ_APART_FROM_BYTES", 0)
    apart = find_uploads([uploaded(kind)])[0].contents()
    assert repr(apart) == repr(here)


def test_a_childs_refusal_can_still_be_translated(monkeypatch):
    monkeypatch.setattr(files, "READ_APART_FROM_BYTES", 0)
    with pytest.raises(InputError) as error:
        store_upload("sites", "a.csv", b"lon,lat\n139,y\n")
    assert "位置を決められる行がありません" in translate(error.value.message, "ja")
