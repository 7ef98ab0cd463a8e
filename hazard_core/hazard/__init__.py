"""From sources and sites to probabilities of exceedance."""
