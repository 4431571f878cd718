"""Each stage's pictures. Private: import from ``vtiflow`` itself."""
