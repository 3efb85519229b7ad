"""The numbers behind every map and chart, free of any drawing library."""
