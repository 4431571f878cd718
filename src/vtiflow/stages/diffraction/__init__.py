"""Stage 3: diffractors and their times. Private: import from ``vtiflow`` itself."""
