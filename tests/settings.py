"""The site's settings, with a data folder of the test run's own.

The tests use SQLite, or the PostgreSQL server in DATABASE_URL.
"""

import atexit
import os
import shutil
import tempfile

for name in [name for name in os.environ if name.startswith(("HAVEBOARD_", "CELERY_"))]:
    del os.environ[name]
os.environ["HAVEBOARD_DATA_DIR"] = tempfile.mkdtemp(prefix="haveboard-test-")
atexit.register(shutil.rmtree, os.environ["HAVEBOARD_DATA_DIR"], ignore_errors=True)

from have_site.settings import *  # noqa: E402, F403
from have_site.settings import DATABASES, MIDDLEWARE  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # No test cuts the power, so a commit need not wait for the disk. Real processes still do.
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# It would start an event loop for each request of a test client. Real processes keep it.
MIDDLEWARE.remove("have_site.static_files.serve_static_files")
TILE_URL = ""
