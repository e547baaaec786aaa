"""The limits on input, far above real models. Past them a file is refused at once. docs/format.md lists them."""

MOST_MEGABYTES = 64
LARGEST_FILE = MOST_MEGABYTES * 1024 * 1024  # bytes
MOST_REACTIONS = 500_000
DEEPEST_NESTING = 100
MOST_DIGITS = 1000
LARGEST_EXPONENT = 1_000_000  # of a name, and so also the largest coefficient in a complex
LONGEST_NAME = 1000
DEEPEST_XML = 1000
MOST_SUBMODELS = 1000  # of a hierarchical model, counting those within others
MOST_STEPS_IN_A_LAW = 200_000  # of expanding its functions, rules and products

# What a message repeats is cut short at these lengths.
LONGEST_QUOTE = 40  # from the file
LONGEST_MESSAGE = 300  # from a library, which may quote a whole formula
