"""Stage 4: anisotropy by layer. Private: import from ``vtiflow`` itself."""
