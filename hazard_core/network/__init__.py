"""Pipe networks: breaks, losses, and what each measure buys."""
