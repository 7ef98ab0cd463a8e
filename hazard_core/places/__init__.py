"""Place names: matching them, and searching for them."""
