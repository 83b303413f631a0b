"""QALYs from a trial's visits."""
