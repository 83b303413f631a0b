"""The smallest difference in a value set that a study's own respondents agree with."""
