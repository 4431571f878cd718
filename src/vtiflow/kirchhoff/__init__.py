"""The summation engine. Private: import from ``vtiflow`` itself."""
