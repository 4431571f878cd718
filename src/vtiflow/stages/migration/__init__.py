"""Stage 7: the depth images. Private: import from ``vtiflow`` itself."""
