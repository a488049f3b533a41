"""What a wiring diagram is made of: a row for each wire between the Pi's header and a module."""

from dataclasses import dataclass

# The place on the 40-pin header of GPIO 0 to 27.
HEADER = (27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13)


@dataclass(frozen=True)
class Pin:
    name: str
    # Empty where boards differ, and only the name is printed on them.
    number: str = ""


@dataclass(frozen=True)
class PiPin:
    name: str
    number: int
    gpio: int | None = None


FIVE_VOLTS = PiPin("5 V", 2)
THREE_VOLTS = PiPin("3.3 V", 1)
GROUND = PiPin("Ground", 6)


def gpio(number: int, function: str = "") -> PiPin:
    return PiPin(f"GPIO {number} {function}".strip(), HEADER[number], number)


@dataclass(frozen=True)
class Wire:
    # None for a second pin of the module on the wire above. On the first wire, the module feeds the level shifter.
    pi: PiPin | None
    # None for a wire that ends at the level shifter.
    module: Pin | None
    # The level shifter's pins on the Pi's side and on the module's, if it passes through that.
    through: tuple[Pin, Pin | None] | None = None
    # A resistor to 3.3 V.
    pull_up: str = ""
    # A diode with its cathode to the module.
    diode: str = ""


@dataclass(frozen=True)
class Shifter:
    """It takes its supply from the first wire of a diagram, and its ground from the wire below it."""

    name: str
    supply_pins: tuple[str, ...]
    ground_pins: tuple[str, ...]
    capacitor: str = ""


@dataclass(frozen=True)
class Diagram:
    title: str
    module: str
    wires: list[Wire]
    notes: list[str]
    shifter: Shifter | None = None
