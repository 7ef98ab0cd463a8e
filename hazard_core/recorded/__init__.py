"""Earthquakes that have happened: their stations' readings, and the shaking between them."""
