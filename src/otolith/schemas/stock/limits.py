"""The largest sizes that a stock file may ask for. Each is far beyond any assessment's."""

MAX_YEARS = 2_000
MAX_AGE = 1_000
MAX_BINS = 5_000
MAX_FLEETS = 1_000
MAX_PARAMETERS = 10_000
MAX_REPLICATES = 1_000_000
# Of each other kind: jitters, scouts, self-tests, rounds of tuning, points of a profile, starts.
MAX_REFITS = 100_000
# From the posterior of a merged index.
MAX_DRAWS = 5_000_000
# Any other whole number but a seed, so that sums of them fit the lake's columns.
MAX_WHOLE_NUMBER = 1_000_000_000

MAX_VALUES = 200_000
# Sections within sections, and curves that are made of other curves.
MAX_NESTING = 40
MAX_CURVE_DEPTH = 150
MAX_CURVE_USES = 50_000

# The products that fill memory.
MAX_YEARS_BY_AGES = 200_000
MAX_CATCH_VALUES = 10_000_000
MAX_REPLICATE_VALUES = 300_000_000
MAX_PATH_VALUES = 100_000_000
