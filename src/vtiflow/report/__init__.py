"""Pictures and pages. Private: import from ``vtiflow`` itself."""
