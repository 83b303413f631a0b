"""Backups: one ZIP that any database can be restored from. `docs/formats.md` describes it."""
