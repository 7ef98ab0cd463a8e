"""Earthquake sources: where, how large and how often."""
