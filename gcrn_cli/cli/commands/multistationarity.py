"""`gcrn multistationarity`."""

from __future__ import annotations

import click

from gcrn_cli.cli import options
from gcrn_cli.cli.group import command
from gcrn_cli.cli.job import Exit, Job, Outcome
from gcrn_cli.errors import Diagnostic

WITNESS_REMARK = "At these constants, the state given here and another with the same totals are both equilibria."


@command()
@options.file
@options.report
@click.option("--witness", type=options.OUTPUT, help="Write the witness to this .rxn file, ready for solve.")
@options.reading
def multistationarity(job: Job, witness: str | None) -> Outcome:
    """Tell whether two equilibria can share their conserved totals.

    \b
    Example:
      gcrn multistationarity zoo:hybrid_histidine_kinase
    """
    from gcrn_cli.api.multistationarity import decide_multistationarity
    from gcrn_cli.render.rxn import write_rxn

    verdict = decide_multistationarity(job.model, **job.options)
    files = {}
    if witness and verdict.witness:
        files[witness] = write_rxn(verdict.witness_model(), [WITNESS_REMARK])
    elif witness:
        job.warn(Diagnostic("there is no witness, so this file is not written", witness))
    output = job.output.render(verdict.report, verdict.json_fields)
    return Outcome(output, Exit.NO_ANSWER if verdict.answer == "unknown" else Exit.ANSWERED, files=files)
