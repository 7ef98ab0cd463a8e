"""Readers of the files that users and publishers provide."""
