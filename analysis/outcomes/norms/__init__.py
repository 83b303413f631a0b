"""Population norms: the mean value by age band and sex."""
