"""From settings and a workspace to results. Pages, the command line and the API all call these."""
