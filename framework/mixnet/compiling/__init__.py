"""Keep compiled kernels on disk, and compile those of a first run on several cores."""
