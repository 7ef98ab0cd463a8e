"""One story for any municipality, told live, as a deck, on paper and as a Word chapter."""
