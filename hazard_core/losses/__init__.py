"""The loss chain: (Exposure, ShakingField, Conditions) → Losses, for one earthquake or a window."""
