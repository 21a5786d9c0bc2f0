"""The parts of which a .pbf file is written."""

import zlib


def varint(value):
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + varint(value >> 7)


def field(number, value):
    if isinstance(value, int):
        return varint(number << 3) + varint(value)
    return varint(number << 3 | 2) + varint(len(value)) + value


def signed(value):
    return 2 * value if value >= 0 else -2 * value - 1


def steps(numbers):
    return b"".join(varint(signed(after - before)) for before, after in zip([0, *numbers], numbers))


def block(kind, content):
    blob = field(2, len(content)) + field(3, zlib.compress(content))
    header = field(1, kind) + field(3, len(blob))
    return len(header).to_bytes(4, "big") + header + blob
