"""Stage 6: the final depth models. Private: import from ``vtiflow`` itself."""
