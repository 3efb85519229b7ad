"""The simulated service: a frozen design, run bus by bus. docs/simulation.md gives the model."""
