"""A real study draws its plans from a secret seed. A test's study has a known one, so that runs repeat."""

import os

STUDY_SEED = os.environ.get("EVENPOINT_TEST_SEED", "1")
