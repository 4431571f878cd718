"""Traveltime tables and ray paths. Private: import from ``vtiflow`` itself."""
