"""Draws a diagram: the header as it looks, and beside it the circuit, with no two wires crossing."""

from html import escape

from circuit import Diagram, PiPin, Shifter, Wire

WIDTH = 900
PI_LEFT, PI_RIGHT = 150, 310
SHIFTER_LEFT, SHIFTER_RIGHT = 390, 600
MODULE_LEFT, MODULE_RIGHT = 720, 880
TOP = 110
ROW = 36
HEADER_PITCH = 20

INK = "#222"
SUPPLY_COLOURS = {"5 V": "#d11", "3.3 V": "#d97400", "Ground": INK}
SIGNAL_COLOURS = ("#1565c0", "#2e7d32", "#8e24aa", "#00838f", "#795548", "#c2185b")


def text(x: float, y: float, words: str, anchor: str = "start", style: str = "") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}"{style}>{escape(words)}</text>'


def heading(x: float, y: float, words: str) -> str:
    return text(x, y, words, "middle", ' font-weight="bold"')


def line(path: str, colour: str, fill: str = "none") -> str:
    return f'<path d="{path}" stroke="{colour}" stroke-width="2.5" fill="{fill}"/>'


def box(left: float, top: float, right: float, bottom: float, fill: str) -> str:
    size = f'x="{left}" y="{top}" width="{right - left}" height="{bottom - top}"'
    return f'<rect {size} rx="3" fill="{fill}" stroke="{INK}" stroke-width="1.5"/>'


def junction(x: float, y: float, colour: str) -> str:
    return f'<circle cx="{x}" cy="{y}" r="4.5" fill="{colour}"/>'


def heights(diagram: Diagram) -> list[int]:
    """The y of each wire. There is more room around the level shifter, and above a pull-up."""
    places, y, above = [], TOP - ROW, None
    for wire in diagram.wires:
        y += ROW
        if above and wire.through and not above.through:
            y += 84
        if above and above.through and not wire.through and diagram.shifter:
            y += 22 + 18 * len(diagram.shifter.ground_pins)
        if wire.pull_up:
            y += 50
        places.append(y)
        above = wire
    return places


def colours(diagram: Diagram) -> list[str]:
    signals, chosen = iter(SIGNAL_COLOURS), [SUPPLY_COLOURS["5 V"]]
    for wire in diagram.wires:
        chosen.append(chosen[-1] if wire.pi is None else SUPPLY_COLOURS.get(wire.pi.name) or next(signals))
    return chosen[1:]


def header(used: dict[int, str]) -> list[str]:
    """The 40 pins from above, with those in use in their wires' colours."""
    shapes = [heading(70, 66, "The header"), box(48, 76, 92, 80 + 20 * HEADER_PITCH, "#eee")]
    for number in range(1, 41):
        is_odd = number % 2 == 1
        x, y = 60 if is_odd else 80, 88 + (number - 1) // 2 * HEADER_PITCH
        shapes.append(f'<circle cx="{x}" cy="{y}" r="6.5" fill="{used.get(number, "#fff")}" stroke="#888"/>')
        style = ' font-weight="bold"' if number in used else ' fill="#888" font-size="10"'
        shapes.append(text(42 if is_odd else 98, y + 5, str(number), "end" if is_odd else "start", style))
    for row, words in enumerate(("Pin 1 is at the", "SD card's end")):
        shapes.append(text(70, 498 + 14 * row, words, "middle", ' font-size="11"'))
    return shapes


def pull_up(value: str, y: int, colour: str) -> list[str]:
    x = PI_RIGHT + 70
    return [
        line(f"M{x} {y}v-34", colour),
        line(f"M{x} {y - 34}v-22m-10 0h20", SUPPLY_COLOURS["3.3 V"]),
        box(x - 7, y - 44, x + 7, y - 14, "#fff"),
        junction(x, y, colour),
        text(x + 14, y - 51, "3.3 V, pin 17"),
        text(x + 14, y - 24, value),
    ]


def diode(name: str, y: int, colour: str) -> list[str]:
    x = MODULE_LEFT - 70
    return [line(f"M{x} {y - 8}v16l16 -8zm16 0v16", colour, colour), text(x + 8, y - 16, name, "middle")]


def shifter(part: Shifter, inside: list[int], supply_y: int, ground_y: int) -> list[str]:
    top, bottom = inside[0] - 66, inside[-1] + 18 + 18 * len(part.ground_pins)
    middle, red = (SHIFTER_LEFT + SHIFTER_RIGHT) // 2, SUPPLY_COLOURS["5 V"]
    shapes = [line(f"M{middle} {supply_y}V{top}", red), junction(middle, supply_y, red)]
    shapes += [line(f"M{middle} {bottom}V{ground_y}", INK), junction(middle, ground_y, INK)]
    shapes += [box(SHIFTER_LEFT, top, SHIFTER_RIGHT, bottom, "#fff8dc"), heading(middle, top + 42, part.name)]
    shapes.append(text(middle, top + 17, " and ".join(part.supply_pins), "middle"))
    for row, pins in enumerate(reversed(part.ground_pins)):
        shapes.append(text(middle, bottom - 7 - 18 * row, pins, "middle"))
    if part.capacitor:
        x = SHIFTER_RIGHT + 26
        shapes += [line(f"M{x} {supply_y}v22m-11 0h22", red), junction(x, supply_y, red)]
        shapes += [line(f"M{x - 11} {supply_y + 29}h22", INK), ground_symbol(x, supply_y + 29)]
        shapes.append(text(x + 16, supply_y + 31, part.capacitor))
    return shapes


def ground_symbol(x: int, y: int) -> str:
    return line(f"M{x} {y}v14m-11 0h22m-18 5h14m-10 5h6", INK)


def conductor(wire: Wire, y: int, y_above: int, colour: str) -> str:
    end = MODULE_LEFT if wire.module else SHIFTER_LEFT
    if wire.pi is None and y == TOP:
        start = (SHIFTER_LEFT + SHIFTER_RIGHT) // 2
        return line(f"M{start} {y}H{end}", colour) + text(start, y - 12, "5 V from the panel, not the Pi", "middle")
    if wire.pi is None:
        x = MODULE_LEFT - 60
        return line(f"M{x} {y_above}V{y}H{end}", colour) + junction(x, y_above, colour)
    drawn = line(f"M{PI_RIGHT} {y}H{end}", colour)
    if wire.pi.gpio is None or wire.module is None:
        return drawn
    # As `vfdctl doctor` says it, which a test compares.
    return f"<g><title>{escape(wire.module.name)} to GPIO {wire.pi.gpio}, which is pin {wire.pi.number}</title>{drawn}</g>"


def labels(wire: Wire, y: int) -> list[str]:
    """A pin's name stands inside its part, and its number outside, on the wire."""
    shapes = []

    def label(pin_name: str, number: str, edge: int, is_right_edge: bool) -> None:
        inward = -8 if is_right_edge else 8
        shapes.append(text(edge + inward, y + 5, pin_name, "end" if is_right_edge else "start"))
        if number:
            shapes.append(text(edge - inward, y - 6, number, "start" if is_right_edge else "end", ' font-weight="bold"'))

    if wire.pi:
        label(wire.pi.name, str(wire.pi.number), PI_RIGHT, True)
    if wire.through:
        low, high = wire.through
        label(low.name, low.number, SHIFTER_LEFT, False)
        if high:
            label(high.name, high.number, SHIFTER_RIGHT, True)
    if wire.module:
        label(wire.module.name, wire.module.number, MODULE_LEFT, False)
    return shapes


def draw(diagram: Diagram) -> str:
    rows = list(zip(diagram.wires, heights(diagram), colours(diagram)))
    bottom = rows[-1][1] + 24
    pins: list[tuple[PiPin, str]] = [(wire.pi, colour) for wire, _, colour in rows if wire.pi]
    used = {pin.number: colour for pin, colour in pins}
    if any(wire.pull_up for wire in diagram.wires):
        used[17] = SUPPLY_COLOURS["3.3 V"]

    shapes = [text(20, 32, diagram.title, style=' font-size="19" font-weight="bold"'), *header(used)]
    shapes += [conductor(wire, y, y - ROW, colour) for wire, y, colour in rows]
    for left, right, name, fill in (
        (PI_LEFT, PI_RIGHT, "Raspberry Pi", "#e8f5e9"),
        (MODULE_LEFT, MODULE_RIGHT, diagram.module, "#e0f7fa"),
    ):
        shapes += [box(left, 76, right, bottom, fill), heading((left + right) // 2, 66, name)]
    if diagram.shifter:
        ground_y = next(y for wire, y, _ in rows if wire.pi and wire.pi.name == "Ground")
        shapes += shifter(diagram.shifter, [y for wire, y, _ in rows if wire.through], rows[0][1], ground_y)
    for wire, y, colour in rows:
        shapes += labels(wire, y)
        shapes += pull_up(wire.pull_up, y, colour) if wire.pull_up else []
        shapes += diode(wire.diode, y, colour) if wire.diode else []
    notes = ["Switch off before you wire. Bold numbers are pin numbers. Not tried on hardware.", *diagram.notes]
    shapes += [text(PI_LEFT, bottom + 32 + 21 * row, note) for row, note in enumerate(notes)]

    height = max(526, bottom + 30 + 21 * len(notes))
    size = f'width="{WIDTH}" height="{height}"'
    start = f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="14" fill="{INK}">'
    return "\n".join([start, f"<title>{escape(diagram.title)}</title>", f'<rect {size} fill="#fff"/>', *shapes, "</svg>\n"])
