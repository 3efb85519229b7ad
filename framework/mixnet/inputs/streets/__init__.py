"""From a table of nodes and one of edges, whatever file they came in, to a network."""
