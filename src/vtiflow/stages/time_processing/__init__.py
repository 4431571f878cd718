"""Stage 2: clean gathers and time images. Private: import from ``vtiflow`` itself."""
