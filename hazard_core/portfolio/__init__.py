"""Single buildings, and lists of them: what each may lose, and what they may lose together."""
