from pathlib import Path

from gcrn_cli.read import input_limits

TABLE = (Path(__file__).parents[2] / "docs" / "format.md").read_text("utf-8").partition("## Limits on input")[2]
ON_INPUT = """
MOST_MEGABYTES MOST_PACKINGS MOST_REACTIONS DEEPEST_NESTING MOST_DIGITS LARGEST_EXPONENT LARGEST_FACTORIAL LONGEST_NAME
DEEPEST_XML MOST_SUBMODELS MOST_STEPS_IN_A_LAW MOST_MISTAKES
""".split()


def test_the_docs_give_the_limits_in_their_order():
    rows = [line.split("|")[2].split()[0].replace(",", "") for line in TABLE.splitlines() if line.startswith("|")]
    assert list(map(int, rows[2:])) == [getattr(input_limits, name) for name in ON_INPUT]
