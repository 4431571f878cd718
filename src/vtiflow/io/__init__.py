"""File formats. Private: import from ``vtiflow`` itself."""
