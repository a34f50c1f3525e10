"""A host in CRC mode, written from PROTOCOL.md alone."""

import re

from firmware.terminal import crc, parse_status

REPLY = re.compile(rb"@((\d+):(\d+) ([^@*]*))\*([0-9A-F]{4})")


def frame(number, line):
    return f"@{number} {line}*{crc(f'{number} {line}')}\n".encode()


def command(byte, identity):
    digits = f"{byte[0]:02X}{identity:02X}"
    return f"^{digits}{crc(digits)}".encode()


def intact_replies(data):
    found = [match for match in REPLY.finditer(data) if crc(match[1].decode("latin-1")) == match[5].decode()]
    return [(int(match[2]), match[4].decode()) for match in found]


def exchange(board, data, seconds=0.1):
    board.write(data)
    board.run(seconds)
    return intact_replies(board.read())


def status(board):
    return parse_status(exchange(board, b"?")[-1][1])


def stream_by_the_book(board, lines):
    """The recovery that PROTOCOL.md describes, with no time-outs. Returns how often it went back."""
    frames = [frame(number, line) for number, line in enumerate(lines, 1)]
    ack = sent = identity = went_back = 0
    sent_before_poll, answered, heard = 0, True, b""
    now = poll_at = board.seconds()
    for _ in range(100000):
        while sent < len(frames) and sum(map(len, frames[ack : sent + 1])) <= 128:
            board.write(frames[sent])
            sent += 1
        if now >= poll_at:
            if answered:
                identity, sent_before_poll, answered = identity % 255 + 1, sent, False
            board.write(command(b"?", identity))
            poll_at = now + 0.1
        now = board.run(max(poll_at - now, 0.001), until_line=True)
        heard, _, rest = (heard + board.read()).rpartition(b"\n")
        for ack, text in intact_replies(heard):
            assert not text.startswith(("error", "ALARM")), text
            seen = parse_status(text) if text.startswith("<") else {"Rt": ""}
            answered |= seen["Rt"].startswith(f"{identity},")
            if text == "resend" or (seen["Rt"] == f"{identity},0" and ack < sent_before_poll):
                sent, sent_before_poll, went_back = ack, 0, went_back + 1
            sent = max(sent, ack)
            if ack == len(frames) and seen.get("state") == "Idle":
                return went_back
        heard = rest
    raise AssertionError("the program never ended")
