"""The outcome methods without a terminal: their forms, their jobs, and how results are shown."""
