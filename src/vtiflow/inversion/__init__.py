"""The layered model's solver. Private: import from ``vtiflow`` itself."""
