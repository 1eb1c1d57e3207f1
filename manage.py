#!/usr/bin/env python
"""Django's commands in a checkout. An installed copy has them as `striation manage`."""

import sys

from striation.cli import main

if __name__ == "__main__":
    sys.exit(main(["manage", *sys.argv[1:]]))
