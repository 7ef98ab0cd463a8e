"""How the ground shakes, in one earthquake or in all of a model's. It knows no buildings."""
