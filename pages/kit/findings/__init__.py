"""A page's `Finding`, and its renderings: on the page, as a sheet or live slide, and as a file."""
