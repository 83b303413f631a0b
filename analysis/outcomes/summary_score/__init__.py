"""A 0–100 summary score, derived from patients' own answers."""
