"""A case's settings. Private: import from ``vtiflow`` itself."""
