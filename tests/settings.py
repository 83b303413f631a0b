import atexit
import gc
import os
import shutil
import tempfile

from evenpoint.cli import OBJECTS_BETWEEN_COLLECTIONS

gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
os.environ["EVENPOINT_HOME"] = tempfile.mkdtemp(prefix="evenpoint-tests-")
atexit.register(shutil.rmtree, os.environ["EVENPOINT_HOME"], ignore_errors=True)

from evenpoint.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or every test client lists the static files again
