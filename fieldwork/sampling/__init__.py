"""Whom a study should interview, and whom it has: the population, quotas and the sample list. No Django."""
