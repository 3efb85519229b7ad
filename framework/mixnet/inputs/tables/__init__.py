"""From bytes to cells: packed files, text, tables of every kind, map layers and XML."""
