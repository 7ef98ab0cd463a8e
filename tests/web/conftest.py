import io

import pytest
from PIL import Image

from hazard_core.workspace import Workspace
from pages.frame.application import create_app
from pages.frame.menu import PAGES
from pages.kit.findings import pictures


@pytest.fixture(scope="session")
def client():
    return create_app(PAGES, Workspace()).server.test_client()


@pytest.fixture
def blank_maps(monkeypatch):
    """Drawing a map takes most of a slide's time."""
    Image.new("RGB", (31, 20)).save(png := io.BytesIO(), "png")
    monkeypatch.setattr(pictures, "_draw", lambda *_: png.getvalue())
