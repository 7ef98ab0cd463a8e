"""The dashboard: one module for each page, and the parts that they share."""
