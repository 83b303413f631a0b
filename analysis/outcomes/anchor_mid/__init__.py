"""The anchor-based minimally important difference, from a cohort's visits."""
