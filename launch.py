"""The `bidswarm` command, from a checkout."""

import sys

from bidswarm.__main__ import main

if __name__ == "__main__":
    sys.exit(main())
