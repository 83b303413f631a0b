"""The one reader for every file that users bring, and the one CSV writer. No Django."""
