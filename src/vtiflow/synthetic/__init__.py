"""Seismic modellers. Private: import from ``vtiflow`` itself."""
