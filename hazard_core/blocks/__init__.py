"""Damage to buildings, block by block."""
