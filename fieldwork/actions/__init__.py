"""Every write. An action is atomic, takes `by=`, and writes its audit row in the same transaction."""
