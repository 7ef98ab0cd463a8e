"""The ground under a site: mesh cells, and which data decide its amplification."""
