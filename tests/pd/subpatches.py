"""Puts an object under a [block~] or a [switch~]."""
from harness import Canvas, Patch


def reblocked(patch, text, block, kind="block~"):
    """The object in a subpatch with [block~ BLOCK], which listens to the name `block`. The box
    returned takes the object's messages and gives its signal, at the parent's rate."""
    inner = Canvas()
    inner.obj(f"{kind} {block}", inner.obj("r block"))
    inner.obj("outlet~", inner.obj(text, inner.obj("inlet")))
    return patch.subpatch(inner)


def across_a_rate_change(text, message, ms):
    """The signal of an object that gets one message, and whose rate doubles after 41 ms."""
    patch = Patch()
    voice = reblocked(patch, text, 64)
    patch.at(0, voice, message)
    patch.at(41, None, "; block set 128 1 2")
    patch.record(voice)
    return patch.run(ms).audio[0]


def record_inside(patch, text, block, samples):
    """As reblocked, but its first samples become result.audio["inside"], as it made them."""
    inner = Canvas()
    inner.obj(f"block~ {block}")
    writer = inner.obj("tabwrite~ inside", inner.obj(text, inner.obj("inlet")))
    inner.connect(inner.obj("loadbang"), writer)
    patch.obj(f"table inside {samples}")
    patch.save("inside")
    return patch.subpatch(inner)
