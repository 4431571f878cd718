"""Time-depth curves and logs. Private: import from ``vtiflow`` itself."""
