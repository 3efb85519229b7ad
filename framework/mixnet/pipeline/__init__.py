"""The stages of one design, from the inputs to a checked and costed run."""
