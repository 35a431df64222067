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
from have_site.settings import DATA_DIR, DATABASES, MIDDLEWARE  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, since threads must wait for each other as they do in use.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
else:
    DATABASES["default"]["TEST"] = {"NAME": f"test_haveboard_{os.getpid()}"}

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# It would start an event loop for each request of a test client. Real processes keep it.
MIDDLEWARE.remove("have_site.static_files.serve_static_files")
TILE_URL = ""
