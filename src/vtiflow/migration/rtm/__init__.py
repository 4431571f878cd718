"""Reverse-time migration (RTM): each shot's wavefield, correlated with its record sent back down."""
