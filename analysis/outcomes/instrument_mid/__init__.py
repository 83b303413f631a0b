"""The instrument-defined minimally important difference of a value set."""
