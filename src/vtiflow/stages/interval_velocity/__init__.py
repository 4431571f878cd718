"""Stage 5: the first depth model. Private: import from ``vtiflow`` itself."""
