"""What every outcome method builds on: its declaration, arguments and form, and how its results are shown."""
