"""Stage 1: a checked, binned line. Private: import from ``vtiflow`` itself."""
