"""The limits on input, far above real models. Past them a file is refused at once. docs/format.md lists them."""

from gcrn_cli.errors import bad_input

MOST_MEGABYTES = 64
MOST_PACKINGS = 3  # one inside another, as when a download is compressed again on its way
MOST_REACTIONS = 500_000
DEEPEST_NESTING = 100
MOST_DIGITS = 1000
LARGEST_EXPONENT = 1_000_000  # of a name, and so also the largest coefficient in a complex
LARGEST_FACTORIAL = 400
LONGEST_NAME = 1000
DEEPEST_XML = 1000
MOST_SUBMODELS = 1000  # of a hierarchical model, counting those within others
MOST_STEPS_IN_A_LAW = 200_000  # of expanding its functions, rules and products
MOST_MISTAKES = 1000

LARGEST_FILE = MOST_MEGABYTES * 1024 * 1024  # bytes
MOST_BITS = (10**MOST_DIGITS).bit_length()

TOO_MANY_REACTIONS = f"the model is past the limit of {MOST_REACTIONS:,} reactions"
TOO_MANY_SUBMODELS = f"the model is past the limit of {MOST_SUBMODELS:,} submodels"
TOO_DEEP = f"this is nested past the limit of {DEEPEST_NESTING} levels"
PAST_THE_STACK = "this is nested too deeply"
TOO_MANY_DIGITS = f"this number is past the limit of {MOST_DIGITS} digits"
TOO_HIGH_A_POWER = f"this exponent is past the limit of {LARGEST_EXPONENT:,}"

# What a message repeats is cut short at these lengths.
LONGEST_QUOTE = 40  # from the file
LONGEST_MESSAGE = 300  # from a library, which may quote a whole formula


def check_reaction_count(count: int, file: str) -> None:
    if count > MOST_REACTIONS:
        raise bad_input(TOO_MANY_REACTIONS, file=file)
