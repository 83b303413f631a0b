"""Evenpoint: an open platform for health-state valuation studies."""

__version__ = "0.1.0"
