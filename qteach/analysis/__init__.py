"""What can be concluded from runs: intervals, replications and comparison with theory."""
