"""How hard the ground shakes in one earthquake, and how that varies."""
