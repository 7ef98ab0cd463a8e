"""The loss chain: (Assets, ShakingField, Conditions) → Losses, for one earthquake or a window."""
