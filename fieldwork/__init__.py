"""Studies, interviews and their data. Internal: scripts use the `evenpoint` command."""
