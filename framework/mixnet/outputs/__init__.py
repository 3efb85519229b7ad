"""What is made of a result: the report, figures, and the formats of other tools."""
