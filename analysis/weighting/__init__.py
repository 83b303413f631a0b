"""Sampling weights: raked to a population, or loaded from a file."""
