"""Cleaning, exports, models and outcomes. Internal: the public functions are in `evenpoint`."""
