import sys

from bidswarm.cli import main

sys.exit(main())
