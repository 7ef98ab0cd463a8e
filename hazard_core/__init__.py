"""Earthquake hazard and damage for greater Tokyo."""
