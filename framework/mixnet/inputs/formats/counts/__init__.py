"""Origin-destination counts, long or square, which are drawn into trips."""

from mixnet.inputs.formats.counts.layout import recognises
from mixnet.inputs.formats.counts.reader import USUAL_NAMES, read

__all__ = ["USUAL_NAMES", "read", "recognises"]
