"""Plots of models and outcomes. No Django."""
