"""Recorders' and surveyors' files for tests, built from the standards and without the product's tables."""

import struct

import numpy as np

from tests.io.builder import encode


def _strings(order, keywords):
    texts = [f"{key} {value}".encode() + b"\0" for key, value in keywords.items()]
    block = b"".join(struct.pack(order + "H", len(text) + 2) + text for text in texts) + b"\0\0"
    return block + bytes(-len(block) % 4)


def _packed20(trace, order):
    """Groups of four: their exponents in one word, lowest bits first, and mantissas in one's complement."""
    exponent = np.maximum(np.frexp(np.abs(trace))[1] - 15, 0).reshape(-1, 4)
    mantissa = (trace.reshape(-1, 4) / 2**exponent).astype(int)
    words = np.column_stack([exponent @ 16 ** np.arange(4), mantissa - (mantissa < 0)])
    return (words % 2**16).astype(order + "u2").tobytes()


def seg2(data, code=4, order="<", of_file=None, **of_traces):
    """A keyword of the traces is one value, or a list with one for each."""
    count = len(data)
    keywords = {"CHANNEL_NUMBER": list(range(1, count + 1)), "SAMPLE_INTERVAL": 0.00025} | of_traces
    strings, blocks = _strings(order, {"UNITS": "METERS"} | (of_file or {})), []
    for index, trace in enumerate(data):
        own = _strings(order, {k: v[index] if isinstance(v, list) else v for k, v in keywords.items()})
        kind = {1: "i2", 2: "i4", 4: "f4", 5: "f8"}.get(code)
        samples = trace.astype(order + kind).tobytes() if kind else _packed20(trace, order)
        fixed = struct.pack(order + "HHIIB", 0x4422, 32 + len(own), len(samples), len(trace), code)
        blocks.append(fixed.ljust(32, b"\0") + own + samples)
    pointers = 32 + 4 * count + len(strings) + np.cumsum([0, *map(len, blocks[:-1])])
    head = struct.pack(order + "HHHH5B", 0x3A55, 1, 4 * count, count, 1, 0, 0, 1, 10).ljust(32, b"\0")
    return head + pointers.astype(order + "u4").tobytes() + strings + b"".join(blocks)


def segd(data, record=1, code="8058", auxiliary=0, extensions=1, power=0.0, external=0):
    """One record at 2 ms, whose first ``auxiliary`` traces are a channel set of time breaks."""

    def decimal(number, size):
        return bytes.fromhex(f"{number:0{2 * size}}") if number < 100**size else b"\xff" * size

    samples = data.shape[1]
    sets = [(kind, count) for kind, count in ((2, auxiliary), (1, len(data) - auxiliary)) if count]
    first = decimal(record, 2) + bytes.fromhex(code) + bytes(6) + bytes.fromhex("241123101500") + bytes(6)
    first += bytes([32, 0, 0, 0x8F, 0xFF, 1, len(sets), 0, 1]) + decimal(external, 1)
    second = record.to_bytes(3) + bytes(4) + external.to_bytes(2) + bytes([0, 2, 1]) + bytes(20)
    head, body, stored = (
        first + second,
        b"",
        iter(encode(data, {"8058": 5, "8036": 7, "8038": 2, "8080": 6}[code], ">")),
    )
    for number, (kind, count) in enumerate(sets, 1):
        descaling = (round(abs(power) * 1024) | (power < 0) << 15).to_bytes(2, "little")
        times = bytes(2) + (samples - 1).to_bytes(2)
        head += (bytes([1, number]) + times + descaling + decimal(count, 2) + bytes([kind << 4])).ljust(
            32, b"\0"
        )
        for trace in range(1, count + 1):
            body += decimal(record, 2) + bytes([1, number]) + decimal(trace, 2) + bytes([0, 0, 0, extensions])
            body += bytes(7) + record.to_bytes(3)
            body += (bytes(7) + samples.to_bytes(3)).ljust(32 * extensions, b"\0") * bool(extensions)
            body += next(stored).tobytes()
    return head + bytes(32 * (1 + external)) + body


def node(data, point, shots):
    """Fairfield's revision 1: one receiver's traces, each with its shot point in the second extension."""
    content, stride = bytearray(segd(data, extensions=2, external=130)), 84 + 4 * data.shape[1]
    content[16], content[39:43] = 0x20, (130).to_bytes(3) + b"\1"
    for at, shot in zip(range(len(content) - len(data) * stride, len(content), stride), shots, strict=True):
        content[at + 23 : at + 26], content[at + 56 : at + 60] = point.to_bytes(3), int(shot).to_bytes(4)
    return bytes(content)


def p190(kind, name, point, place, water=0.0):
    """A UKOOA P1/90 record of a position."""
    return f"{kind}{name:12}   11 {point:6}{'':21}{place.real:9.1f}{place.imag:9.1f}{water:6.1f}123101500"


def p190_receivers(places, depth):
    groups = [f"{n:4}{place.real:9.1f}{place.imag:9.1f}{depth:4.1f}" for n, place in enumerate(places, 1)]
    return [f"R{''.join(groups[at : at + 3]):78}1" for at in range(0, len(groups), 3)]


def sps_point(revision, kind, point, place, elevation=0.0, static=0, depth=0.0, uphole=0, datum=0):
    end = f"{place.real:9.1f}{place.imag:10.1f}{elevation:6.1f}123101500"
    values = f"G1{static:4}{depth:4.1f}{datum:4}{uphole:2}"
    if revision == "0":
        return f"{kind}{'LINE 7':16}{point:8}1{values}{0:4.1f}{end}"
    return f"{kind}{7:10.2f}{point:10.2f}  1{values}{0:6.1f}{end}"


def sps_relation(revision, record, point, channels, receivers):
    if revision == "0":
        spread = f"{channels[0]:4}{channels[1]:4}1{'LINE 7':16}{receivers[0]:8}{receivers[1]:8}1"
        return f"X{'T1':6}{record:4}11{'LINE 7':16}{point:8}1{spread}"
    spread = f"{channels[0]:5}{channels[1]:5}1{7:10.2f}{receivers[0]:10.2f}{receivers[1]:10.2f}1"
    return f"X{'T1':6}{record:8}11{7:10.2f}{point:10.2f}1{spread}"
