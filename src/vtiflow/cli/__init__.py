"""The command. Private: import from ``vtiflow`` itself."""
