"""The routes from the plan to the approved report, and the records that they need."""

from tests.accounts.campaign_calls import (
    attachments,
    curves,
    origins,
    planned_runs,
    plans,
    reports,
)

PARTS = (origins, planned_runs, attachments, plans, reports, curves)
CALLS = [call for part in PARTS for call in part.CALLS]
