"""The types that stages share. Private: import from ``vtiflow`` itself."""
