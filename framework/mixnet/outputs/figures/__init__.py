"""Maps and charts as matplotlib figures, made without pyplot."""
