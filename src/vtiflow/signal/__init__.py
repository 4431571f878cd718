"""Filters, interpolation and semblance. Private: import from ``vtiflow`` itself."""
