"""Reading with the built-in readers, one step below `mixnet.inspect`."""

from functools import partial

from mixnet.config.registry import installed
from mixnet.inputs import read
from mixnet.inputs.source import Source

read_inputs = partial(read.read_inputs, readers=installed().readers(), columns=())


def read_streets(settings):
    """The streets as the files describe them, before any mending."""
    return read.read_streets(Source(settings.path, settings), installed().readers())
