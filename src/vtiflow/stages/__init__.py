"""The seven stages. Private: import from ``vtiflow`` itself."""
