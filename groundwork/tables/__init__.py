"""Tables in files: the one reader for those that users bring, and the one CSV writer. No Django."""
