#!/usr/bin/python3 -B
"""Draws the manual's wiring diagrams. The Pi's pins come from the example configs, and the modules' from their datasheets.

Usage: packaging/diagrams/draw.py [FOLDER]      The default is docs/pictures.
"""

import re
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

from circuit import FIVE_VOLTS, GROUND, THREE_VOLTS, Diagram, Pin, PiPin, Shifter, Wire, gpio
from svg import draw

ROOT = Path(__file__).resolve().parents[2]

# The pins of each bus that an example uses, by the keys that they would have on GPIO.
BUSES = {
    "/dev/spidev0.0": {"cs": gpio(8, "CE0"), "clk": gpio(11, "SCLK"), "din": gpio(10, "MOSI"), "dout": gpio(9, "MISO")},
    "/dev/i2c-1": {"sda": gpio(2, "SDA"), "scl": gpio(3, "SCL")},
}

# The input and the output of each gate.
HCT125 = [(Pin(f"{gate}A", a), Pin(f"{gate}Y", y)) for gate, a, y in ((1, "2", "3"), (2, "5", "6"), (3, "9", "8"), (4, "12", "11"))]
HCT245 = [(Pin(f"A{gate}", str(1 + gate)), Pin(f"B{gate}", str(19 - gate))) for gate in range(1, 9)]

PARALLEL_GROUNDS = [Wire(GROUND, Pin("GND", "1")), Wire(None, Pin("R/W", "5")), Wire(None, Pin("DB0 to DB3", "7–10"))]
PULL_UP = "4.7 kΩ pull-up"
TUBE = "The filament and VEE, the tube's negative supply, do not come from the Pi. Join their ground to the Pi's."
ONLY_3_VOLTS = "VDD has to be on 3.3 V, and on nothing else. For a board on 5 V, there is another diagram."


def pins_of(example: str) -> dict[str, PiPin]:
    """The Pi's pins in an example's wiring, by their keys. Four data lines are `d4` to `d7`."""
    wiring = tomllib.loads((ROOT / "config" / f"{example}.toml").read_text())["display"]["front"]["wiring"]
    pins = dict(BUSES.get(wiring.get("spi") or wiring.get("i2c"), {}))
    pins |= {key: gpio(wiring[key]) for key in ("cs", "clk", "din", "dout", "reset", "power", "rs", "e") if key in wiring}
    return pins | {f"d{bit}": gpio(number) for bit, number in enumerate(wiring.get("data", []), start=4)}


def signals(example: str, **module_pins: Pin) -> list[Wire]:
    pins = pins_of(example)
    return [Wire(pins[key], pin) for key, pin in module_pins.items()]


def buffered(wires: list[Wire], gates: list[tuple[Pin, Pin]]) -> list[Wire]:
    return [replace(wire, through=gate) for wire, gate in zip(wires, gates)]


def hct125(gates_in_use: int) -> Shifter:
    spare = ("12, the unused input",) if gates_in_use == 3 else ()
    return Shifter("74HCT125", ("14, VCC",), ("All these to ground:", "1, 4, 10, 13, the enables", *spare, "7, GND"), "100 nF")


def parallel_header(example: str) -> list[Wire]:
    data = {f"d{bit}": Pin(f"DB{bit}", str(7 + bit)) for bit in range(4, 8)}
    return signals(example, rs=Pin("RS", "4"), e=Pin("E", "6"), **data)


def pt6302(is_on_5_volts: bool) -> Diagram:
    wires = signals("pt6302", cs=Pin("CSB", "53"), clk=Pin("CLKB", "54"), din=Pin("DIN", "55"), reset=Pin("RSTB", "52"))
    vdd, ground = Pin("VDD", "56"), Wire(GROUND, Pin("VSS", "49"))
    if is_on_5_volts:
        wires = [Wire(None, vdd), *buffered(wires, HCT125), ground]
        return Diagram("PT6302 on 5 V, on SPI", "PT6302", wires, [TUBE], hct125(4))
    return Diagram("PT6302 on 3.3 V, on SPI", "PT6302", [Wire(THREE_VOLTS, vdd), *wires, ground], [ONLY_3_VOLTS, TUBE])


def pt6314_on_spi() -> Diagram:
    wires = signals("pt6314", cs=Pin("STB", "4"), clk=Pin("SCK", "6"), din=Pin("SI/SO", "3"))
    wires = [Wire(FIVE_VOLTS, Pin("VCC", "2")), *buffered(wires, HCT125), Wire(GROUND, Pin("GND", "1"))]
    notes = ["The module's jumpers have to be set for serial. Its pins are those of a header of 14."]
    return Diagram("PT6314 module in serial mode, on SPI", "PT6314 module", wires, notes, hct125(3))


def pt6314_in_parallel() -> Diagram:
    wires = [Wire(FIVE_VOLTS, Pin("VCC", "2")), *buffered(parallel_header("pt6314-parallel"), HCT245), *PARALLEL_GROUNDS]
    grounded = ("All these to ground:", "19, the enable", "8, 9, the unused inputs", "10, GND")
    buffer = Shifter("74HCT245", ("20, VCC", "1, DIR"), grounded, "100 nF")
    notes = ["The module's jumpers are set for M68, as most are sold. Pin 3 stays open."]
    return Diagram("PT6314 module in parallel mode, on GPIO", "PT6314 module", wires, notes, buffer)


def segment_driver(example: str, bus: str) -> Diagram:
    *outputs, dout = signals(example, cs=Pin("STB", "2"), clk=Pin("CLK", "1"), din=Pin("DIN", "28"), dout=Pin("DOUT", "27"))
    wires = [Wire(THREE_VOLTS, Pin("VDD", "6, 24")), *outputs, replace(dout, pull_up=PULL_UP), Wire(GROUND, Pin("VSS", "5, 25"))]
    notes = ["The keys are on the chip's own pins. The Pi reads them through DOUT, which needs the pull-up.", ONLY_3_VOLTS, TUBE]
    return Diagram(f"{example.upper()} on 3.3 V with keys, on {bus}", example.upper(), wires, notes)


def front_panel() -> Diagram:
    *outputs, dout = signals("pt6311", cs=Pin("STB"), clk=Pin("CLK"), din=Pin("DIN"), dout=Pin("DOUT"))
    wires = [Wire(None, Pin("VDD")), *buffered(outputs, HCT125), Wire(GROUND, Pin("VSS"))]
    wires.append(replace(dout, pull_up=PULL_UP, diode="BAT85"))
    notes = [
        "The diode, with its ring towards the panel, keeps 5 V from the Pi. DOUT is needed only for keys.",
        TUBE,
    ]
    return Diagram("A front panel on 5 V with keys, on SPI", "Any segment driver", wires, notes, hct125(3))


def futaba() -> Diagram:
    wires = signals("8-md-06inkm", cs=Pin("CS"), clk=Pin("CLK"), din=Pin("DIN"), reset=Pin("RESET"), power=Pin("EN"))
    notes = ["Go by the names on the module, whose order differs.", "CLK may be marked CP, RESET may be RST, and DIN may be SDI or DA."]
    wires = [Wire(FIVE_VOLTS, Pin("VCC")), *wires, Wire(GROUND, Pin("GND"))]
    return Diagram("Futaba 8-MD-06INKM or 16-SD-13GINK module, on SPI", "Futaba module", wires, notes)


def cu_u() -> Diagram:
    wires = [Wire(FIVE_VOLTS, Pin("VCC", "2")), *parallel_header("cu-u"), *PARALLEL_GROUNDS]
    notes = ["R/W has to be on ground, or the module may put 5 V on the Pi's pins. Pin 3 stays open."]
    return Diagram("Noritake CU-U on four data lines, on GPIO", "CU-U, header of 14", wires, notes)


def tm1638() -> Diagram:
    wires = signals("tm1638", cs=Pin("STB"), clk=Pin("CLK"), din=Pin("DIO"))
    wires = [Wire(THREE_VOLTS, Pin("VCC")), *wires, Wire(GROUND, Pin("GND"))]
    return Diagram("TM1638 board, on GPIO", "LED&KEY", wires, ["VCC goes to 3.3 V. On 5 V, the board's pull-ups would damage the Pi."])


def backpack() -> Diagram:
    channels = [(Pin(f"LV{channel}"), Pin(f"HV{channel}")) for channel in (1, 2)]
    wires = [Wire(FIVE_VOLTS, Pin("VCC")), Wire(THREE_VOLTS, None, through=(Pin("LV"), None))]
    wires += [*buffered(signals("hd44780", sda=Pin("SDA"), scl=Pin("SCL")), channels), Wire(GROUND, Pin("GND"))]
    notes = ["The level shifter is a small board with BSS138 transistors, which has its own pull-ups."]
    return Diagram("An LCD or a VFD with a backpack, on I2C", "Backpack", wires, notes, Shifter("Level shifter", ("HV",), ("GND",)))


def encoder() -> Diagram:
    """Its pins are in the overlays that the example's comment gives."""
    example = (ROOT / "examples/music-player.toml").read_text()
    pins = {key: gpio(int(number)) for key, number in re.findall(r",(pin_a|pin_b|gpio)=(\d+)", example)}
    wires = [Wire(pins["pin_a"], Pin("A")), Wire(pins["pin_b"], Pin("B")), Wire(pins["gpio"], Pin("Button"))]
    wires += [Wire(PiPin("Ground", 34), Pin("C, in the middle")), Wire(None, Pin("Button"))]
    notes = ["The overlays switch the Pi's own pull-ups on.", "A KY-040 board calls these CLK, DT, SW and GND. Its + goes to 3.3 V, never to 5 V."]
    return Diagram("A rotary encoder with its button, on GPIO", "Encoder", wires, notes)


def main(folder: Path) -> None:
    diagrams = {
        "pt6302": pt6302(is_on_5_volts=False),
        "pt6302-5v": pt6302(is_on_5_volts=True),
        "pt6314": pt6314_on_spi(),
        "pt6314-parallel": pt6314_in_parallel(),
        "pt6313-s": segment_driver("pt6313-s", "GPIO"),
        "pt6315-s": segment_driver("pt6315-s", "SPI"),
        "pt6311": front_panel(),
        "8-md-06inkm": futaba(),
        "cu-u": cu_u(),
        "tm1638": tm1638(),
        "hd44780": backpack(),
        "encoder": encoder(),
    }
    for name, diagram in diagrams.items():
        (folder / f"wiring-{name}.svg").write_text(draw(diagram), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "docs/pictures")
