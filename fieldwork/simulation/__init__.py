"""Simulated respondents and interviewers, with a known value set. No Django."""
