"""The planned service: buses at even headways, as in the paper."""
