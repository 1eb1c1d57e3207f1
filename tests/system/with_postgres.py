"""`python -m tests.system.with_postgres COMMAND...` runs a command with a throwaway DATABASE_URL."""

import os
import subprocess
import sys

from tests.system.harness.services import Postgres

if __name__ == "__main__":
    with Postgres() as postgres:
        sys.exit(subprocess.call(sys.argv[1:], env=os.environ | {"DATABASE_URL": postgres.url}))
