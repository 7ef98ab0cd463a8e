"""Builds the Dash app. `server` is what gunicorn serves."""

from hazard_core.workspace import Workspace
from pages.frame.application import create_app
from pages.frame.memory import keep_small
from pages.menu import PAGES

app = create_app(PAGES, Workspace.open())
server = app.server
keep_small(server)
