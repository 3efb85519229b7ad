"""Results of stages, kept on disk under a fingerprint of all that decides them."""
