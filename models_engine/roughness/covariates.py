"""What the roughness models depend on beside the load."""

from models_engine.covariates import Covariate, Limit
from models_engine.roughness.limit import roughness_limit

RA = Covariate(
    "ra",
    "Ra",
    "µm",
    help="For a roughness model.",
    plausible=(1e-4, 1e4),
    limit=Limit(
        roughness_limit,
        at_largest="The roughest finish tested will do: {value}. The runs say nothing of rougher ones.",
        largest_label="the roughest tested",
    ),
)
TREATMENT = Covariate(
    "treatment", "treatment", kind="category", help="For a roughness model with several treatments."
)
