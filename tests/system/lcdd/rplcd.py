"""Has RPLCD write the two rows that are given to a PCF8574 backpack, whose bytes go to standard output."""

import sys
from types import SimpleNamespace


class Bus:
    def __init__(self, number: int) -> None:
        pass

    def write_byte(self, address: int, byte: int) -> None:
        sys.stdout.buffer.write(bytes([byte]))


sys.modules["smbus"] = SimpleNamespace(SMBus=Bus)  # type: ignore[assignment]
from RPLCD.i2c import CharLCD  # noqa: E402

CharLCD("PCF8574", 0x27, cols=20, rows=2).write_string(sys.argv[1] + sys.argv[2])
