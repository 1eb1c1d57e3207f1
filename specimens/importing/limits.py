"""How much a file may hold. A lab's whole archive is far smaller."""

MAX_BYTES = 50 * 2**20
MAX_ROWS = 250_000
MAX_COLUMNS = 1_000
MAX_CELLS = 5_000_000
MAX_UNPACKED_BYTES = 250 * 2**20
MAX_SHEETS = 200
MAX_SERIES = 500
MAX_CELL_LENGTH = 10_000
MAX_PROBLEMS = 100
MAX_POINTS = 5_000_000
# Of the identical specimens that one row stands for.
MAX_COUNT = 1_000
# Of a picture. A larger one could not be drawn within the memory that a reader's process is given.
MAX_PIXELS = 70_000_000
