"""Users' files and generated cities, turned into a network and its demand."""
