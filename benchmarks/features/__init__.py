"""Every command and built-in plugin, on a small generated input and on a tenfold one."""

from benchmarks.features.measuring import measure as measure
