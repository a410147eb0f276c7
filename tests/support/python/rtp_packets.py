"""RTP packets as bytes, to and from files. Nothing here touches a network."""

import struct
from pathlib import Path

LINK_HEADERS = 42  # Ethernet, IPv4 and UDP.


def split_stream(stream):
    """The packets of what rtpstreampay writes."""
    packets = []
    while stream:
        end = 2 + int.from_bytes(stream[:2])
        packets.append(stream[2:end])
        stream = stream[end:]
    return packets


def source_of(folder, packets, fields):
    """The start of a pipeline that plays `packets`, with these fields in their caps."""
    (folder / "rtp").write_bytes(b"".join(len(one).to_bytes(2) + one for one in packets))
    return f"filesrc location={folder}/rtp ! application/x-rtp-stream,{fields} ! queue ! rtpstreamdepay"


def captured(path):
    data, packets = Path(path).read_bytes()[24:], []
    while data:
        end = 16 + int.from_bytes(data[8:12], "little")
        # A short frame is padded, so the length is UDP's.
        packets.append(data[16 + LINK_HEADERS : end][: int.from_bytes(data[54:56]) - 8])
        data = data[end:]
    return packets


def write_pcap(path, packets, port=5008):
    data = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1)
    for packet in packets:
        ip = struct.pack(">BBHIBBH", 0x45, 0, 28 + len(packet), 0, 64, 17, 0) + bytes([127, 0, 0, 1]) * 2
        frame = bytes(12) + b"\x08\x00" + ip + struct.pack(">HHHH", port, port, 8 + len(packet), 0) + packet
        data += struct.pack("<IIII", 0, 0, len(frame), len(frame)) + frame
    Path(path).write_bytes(data)
