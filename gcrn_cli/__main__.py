"""The process that runs the command line."""

import gc

GC_THRESHOLDS = (200_000, 50, 100)  # Formulas are many small objects with no cycles among them, so collect seldom.


def run() -> None:
    gc.set_threshold(*GC_THRESHOLDS)
    from gcrn_cli.cli import main

    try:
        main(prog_name="gcrn")
    finally:
        gc.freeze()  # Otherwise Python spends a tenth of a short run on collecting garbage as it exits.


if __name__ == "__main__":
    run()
