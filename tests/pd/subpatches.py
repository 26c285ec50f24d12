"""Puts an object under a [block~] or a [switch~]."""
from harness import Canvas


def reblocked(patch, text, block):
    """The object in a subpatch with [block~ BLOCK]. The box returned takes its messages and gives
    its signal, at the parent's rate."""
    inner = Canvas()
    inner.obj(f"block~ {block}")
    inner.obj("outlet~", inner.obj(text, inner.obj("inlet")))
    return patch.subpatch(inner)


def record_inside(patch, text, block, samples):
    """As reblocked, but its first samples become result.audio["inside"], as it made them."""
    inner = Canvas()
    inner.obj(f"block~ {block}")
    writer = inner.obj("tabwrite~ inside", inner.obj(text, inner.obj("inlet")))
    inner.connect(inner.obj("loadbang"), writer)
    patch.obj(f"table inside {samples}")
    patch.save("inside")
    return patch.subpatch(inner)
