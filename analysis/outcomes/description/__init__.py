"""A sample's health profiles, described without any value set."""
