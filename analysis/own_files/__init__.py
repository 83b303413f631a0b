"""What an analyst's own file means: its columns, states, values, times and covariates. No Django."""
