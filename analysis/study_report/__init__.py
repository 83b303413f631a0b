"""A study's methods and results, as a paper needs them."""
