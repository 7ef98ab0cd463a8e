"""Builds the Dash app. `server` is what gunicorn serves."""

from hazard_core.workspace import Workspace
from pages.frame.application import create_app
from pages.menu import PAGES

app = create_app(PAGES, Workspace.open())
server = app.server
