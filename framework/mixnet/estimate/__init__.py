"""What a set of lines would cost, in milliseconds. docs/cost-search.md gives the model."""
