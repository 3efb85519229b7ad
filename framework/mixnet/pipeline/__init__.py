"""One run, stage by stage: from a scenario to checked and costed tables."""
