"""Tsunami and landslide zones and a city's districts, and how they lie over the blocks."""
