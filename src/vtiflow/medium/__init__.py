"""Thomsen physics, moveout and rock physics. Private: import from ``vtiflow`` itself."""
