import sys

from striation.cli import main

sys.exit(main())
