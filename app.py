"""Builds the Dash app. `server` is what gunicorn serves."""

from hazard_core.workspace import Workspace
from pages import blocks, data, hazard_map, site
from pages.frame.application import create_app

PAGES = (site.PAGE, hazard_map.PAGE, blocks.PAGE, data.PAGE)

app = create_app(PAGES, Workspace.open())
server = app.server
