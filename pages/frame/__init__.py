"""What surrounds every page: the app, its callbacks and its routes."""
