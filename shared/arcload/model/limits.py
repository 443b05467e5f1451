"""The largest input that Arcload takes. Each limit is far above any real plant."""

FILE_BYTES = 64 * 2**20
NESTING = 32
TEXT_LENGTH = 500
NUMBER = 1e15
FIRST_YEAR, LAST_YEAR = 1900, 2200
HORIZON_DAYS = 11_000
YEARLY_RATE = 2
WAGE = 1e9
HOURS = 1e9
HEADCOUNT = 100_000
ARCS = 200_000
ROWS = 200_000
DRAWS = 1_000_000
WAYS = 1_000_000
STRETCH = 100
ORDERS_PER_YEAR = 100_000
TABLES = {
    "projects": 5_000,
    "skills": 500,
    "spaces": 500,
    "materials": 5_000,
    "capacity_changes": ROWS,
    "commitments": ROWS,
    "history": ROWS,
    "closed": ROWS,
    "guesses": ROWS,
    "forecast": 100,
}
RESOURCE_PERIODS = 1_000_000
SEARCH_SECONDS = 86_400
SEARCH_MOVES = 10**11
UNPACKED_BYTES = 256 * 2**20
CONVERSION_SECONDS = 120
CONVERSION_MEGABYTES = 1_024
ZIP_MEMBERS = 10_000
SHEET_ROWS = 1_000_000
SHEET_CELLS = 20_000_000
