"""Value sets: their files, the published ones, and what is known of each. No Django."""
