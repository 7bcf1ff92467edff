"""Bounds on input, far above real use. docs/input.md states them."""

MIB = 2**20

MAX_FILE_BYTES = 256 * MIB
MAX_GRAPH_BYTES = 32 * MIB
MAX_SCENARIO_BYTES = MIB
# A matrix has all its tasks on one line, and so has a group in a stream.
MAX_LINE = 16 * MIB
MAX_SCENARIO_LINE = 4096
MAX_NESTING = 32

MAX_ROBOTS = 100_000
MAX_TASKS = 2_000_000
MAX_LINES = 2_100_000
MAX_CELLS = 25_000_000
MAX_TABLE_COLUMNS = 1000
MAX_ID_LENGTH = 256

MAX_UNPACKED_BYTES = 128 * MIB
# A real workbook unpacks to some ten times its size.
MAX_UNPACKED_RATIO = 100
MAX_WORKBOOK_CELLS = 5_000_000
