"""`python -m config`, an earlier name of `python -m striation`."""

import sys

from striation.cli import main

sys.exit(main())
