"""The queues that workers serve.

Installations name these in their service files, so a new kind of job joins one and never brings its own.
"""

# Work of seconds that somebody is waiting for.
ANALYSIS = "analysis"
# Long work, which must never hold that up.
IMPORT = "import"

QUEUES = (ANALYSIS, IMPORT)
