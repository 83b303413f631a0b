"""Value-set models: one likelihood whose options combine. No Django. `docs/methods.md` has the method."""
