"""A user's table, written back with each health state's value."""
