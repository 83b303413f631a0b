"""How a withdrawal reaches each place that can hold the person. `withdrawal.py` runs these."""
