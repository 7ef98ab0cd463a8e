"""Scripts that rebuild data/. Run them with `make data`."""
