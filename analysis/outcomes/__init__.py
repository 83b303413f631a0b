"""Putting a value set to work, one method a file. No Django. `docs/methods.md` has the methods."""
