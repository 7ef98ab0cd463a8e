"""Statistics of earthquake catalogues."""
