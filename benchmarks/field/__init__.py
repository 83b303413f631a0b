"""Simulated fieldwork with Norway's real answers. It shares no timings with the product's own simulator."""
