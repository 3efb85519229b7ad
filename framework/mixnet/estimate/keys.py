"""Keys: two whole numbers in one, so that the better of two pairs is found without a branch.

Every key is negative, and 0 stands for none. So a table of keys starts as zeros, which take no
memory until they are used.
"""

from mixnet.jit import inline_kernel

NEVER = 1 << 30
"""What the key 0 leads with. It is dearer than any ride."""

_END_BITS = 32


@inline_kernel
def key_of(lead: int, end: int) -> int:
    """Join two numbers, so that keys sort by the first. The second may not be negative."""
    return ((lead - NEVER) << _END_BITS) | end


@inline_kernel
def lead_of(key: int) -> int:
    """Return the number that a key leads with."""
    return (key >> _END_BITS) + NEVER


@inline_kernel
def end_of(key: int) -> int:
    """Return the number that a key ends with."""
    return key & ((1 << _END_BITS) - 1)
