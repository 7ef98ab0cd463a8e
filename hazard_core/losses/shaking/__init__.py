"""What shakes the ground. Each kind of shaking is one `ShakingField`, and knows no buildings."""
