"""An import is examined without a lock, staged in turns, and then stored in one short transaction."""
