"""A finished run: its tables, its accounts, its checker and its folder."""
