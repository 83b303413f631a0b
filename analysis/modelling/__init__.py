"""Fits as users meet them: compared, written to files, reported, and used in QC."""
