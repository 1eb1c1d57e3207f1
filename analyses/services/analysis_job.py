"""Working out an analysis in the background."""

from dataclasses import replace

from analyses.jobs import queues
from analyses.jobs.kinds import JobKind
from analyses.jobs.lease import Lease
from analyses.models import Analysis
from analyses.results.inputs import Inputs
from analyses.version import VERSION
from specimens.models import Status


def _analyse(analysis: Analysis, lease: Lease) -> None:
    inputs = Inputs.from_json(analysis.inputs)
    if analysis.load_history is not None:
        inputs = replace(inputs, signal=analysis.load_history.values())
    result = analysis.procedure.run(inputs, analysis.options, analysis.seed, lease.report)
    lease.report(1)
    lease.finish(Status.DONE, result=result, software_version=VERSION)


ANALYSIS_JOB = JobKind(Analysis, queues.ANALYSIS, _analyse)
