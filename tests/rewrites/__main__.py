"""Run the command, as `python -m rewrites`."""

import sys

from rewrites.command import main

sys.exit(main())
