"""Home Assistant's own MQTT integration discovers a simulated kiosk, works its entities and follows their state."""

import asyncio
import logging
import socket
import subprocess
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

import yaml
from homeassistant import auth, bootstrap, config_entries, core, loader
from homeassistant.const import __version__ as VERSION
from homeassistant.setup import async_setup_component

FRONT = """
[display.front]
chip = "pt6314"
columns = 16
rows = 2
wiring = { bus = "spi", spi = "/dev/spidev0.0" }
"""
DECK = """
[display.deck]
chip = "pt6315-s"
panel = "panel.toml"
wiring = { bus = "spi", spi = "/dev/spidev0.1" }
keys = { KS1K1 = "play" }
key_timing = { repeat_ms = 0, hold_ms = 0 }
"""
PANEL = """
cells = [1, 2, 3, 4]
strokes = { a = 1, b = 2, c = 3, d = 4, e = 5, f = 6, g = 7 }
icons = { "A/B" = "G5.1" }
"""


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return int(server.getsockname()[1])


def run(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def vfdctl(*words: str) -> str:
    return run("vfdctl", "--bus", "session", "--wait", *words)


def start(programs: ExitStack, *command: str) -> subprocess.Popen[bytes]:
    program = programs.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
    programs.callback(program.terminate)
    return program


async def until(what: str, holds: Callable[[], bool]) -> None:
    print(what, end=": ", flush=True)
    async with asyncio.timeout(30):
        while not holds():
            await asyncio.sleep(0.05)
    print("ok")


async def start_home_assistant(folder: Path, broker_port: int) -> core.HomeAssistant:
    (folder / "configuration.yaml").touch()
    hass = core.HomeAssistant(str(folder))
    loader.async_setup(hass)
    hass.config.skip_pip = True
    hass.config_entries = config_entries.ConfigEntries(hass, {})
    await bootstrap.async_load_base_functionality(hass)
    hass.auth = await auth.auth_manager_from_config(hass, [], [])
    assert await async_setup_component(hass, "http", {"http": {"server_host": "127.0.0.1", "server_port": free_port()}})
    await hass.async_start()
    flow = await hass.config_entries.flow.async_init("mqtt", context={"source": "user"})
    other = {"set_client_cert": False, "set_ca_cert": "off", "transport": "tcp"}
    broker = {"broker": "127.0.0.1", "port": broker_port, "other_settings": other}
    await hass.config_entries.flow.async_configure(flow["flow_id"], broker)
    return hass


async def check(hass: core.HomeAssistant, config: Path, bridge: subprocess.Popen[bytes]) -> None:
    def state(entity: str) -> str | None:
        found = hass.states.get(entity)
        return found.state if found else None

    def attribute(entity: str, name: str) -> object:
        return hass.states.get(entity).attributes.get(name)

    async def call(service: str, entity: str, **data: object) -> None:
        await hass.services.async_call(entity.split(".")[0], service, {"entity_id": entity, **data}, blocking=True)

    text, light = "text.pi_front_text", "light.pi_front_light"
    keys, icon = "event.pi_deck_keys", "switch.pi_deck_icon_a_b"
    await until("discovery", lambda: state(light) == "on" and state(icon) == "off" and state(keys) == "unknown")

    await call("set_value", text, value="Grüße")
    await until("text in", lambda: "|Grüße " in vfdctl("status") and state(text) == "Grüße")
    vfdctl("-d", "front", "text", "é" * 300)
    await until("text out", lambda: state(text) == "é" * 255)

    await call("turn_on", light, brightness_pct=40)
    await until("brightness in", lambda: vfdctl("-d", "front", "brightness") == "40\n")
    await call("turn_off", light)
    await until("power in", lambda: vfdctl("-d", "front", "power") == "off\n" and state(light) == "off")
    vfdctl("-d", "front", "power", "on")
    await until("light out", lambda: state(light) == "on" and attribute(light, "brightness") == 102)

    vfdctl("-d", "front", "brightness", "0")
    await until("dark is off", lambda: state(light) == "off" and attribute(light, "supported_features") == 0)
    await call("turn_on", light)
    await until("on lights it", lambda: vfdctl("-d", "front", "brightness") == "40\n")

    await call("set_value", text, value="Top")
    await call("set_value", "text.pi_front_row_1", value="Bottom")
    await until("row", lambda: state(text) == "Top\nBottom" and state("text.pi_front_row_0") == "Top")
    await call("send_message", "notify.pi_front_notification", message="Paid")
    await until("notification", lambda: "|Paid " in vfdctl("status"))

    automation = yaml.safe_load(Path("docs/mqtt.md").read_text().split("```yaml")[1].split("```")[0])
    assert await async_setup_component(hass, "automation", {"automation": [automation]})
    for door, row in [("on", "|The door is open|"), ("off", "|Top ")]:
        hass.states.async_set("binary_sensor.front_door", door)
        await until(f"the manual's automation, {door}", lambda: row in vfdctl("status"))

    await call("turn_on", icon)
    await until("icon in", lambda: vfdctl("-d", "deck", "icon") == "A/B on\n" and state(icon) == "on")
    vfdctl("-d", "deck", "icon", "A/B", "off")
    await until("icon out", lambda: state(icon) == "off")

    run("busctl", "--user", "call", "io.vfdd1", "/io/vfdd1/displays/deck", "io.vfdd1.Simulator", "PressKey", "s", "play")
    await until("key out", lambda: (attribute(keys, "event_type"), attribute(keys, "key")) == ("press", "play"))

    config.write_text(FRONT)
    vfdctl("reload")
    await until("removal", lambda: state(icon) is None and state(keys) is None)
    bridge.kill()
    await until("last will", lambda: state(text) == "unavailable")


class Warnings(logging.Handler):
    """Collects what the MQTT integration warns of."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []
        logging.getLogger("homeassistant.components.mqtt").addHandler(self)

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage())


async def main() -> None:
    warnings = Warnings()
    print("Home Assistant", VERSION)
    with ExitStack() as programs:
        folder, port = Path(programs.enter_context(tempfile.TemporaryDirectory())), free_port()
        config = folder / "vfdd.toml"
        config.write_text(FRONT + DECK)
        (folder / "panel.toml").write_text(PANEL)
        start(programs, "mosquitto", "-p", str(port))
        start(programs, "vfdd", "--config", str(config), "--simulate", "--bus", "session")
        bridge = start(programs, "vfdctl", "mqtt", "--bus", "session", "--broker", f"127.0.0.1:{port}", "--id", "pi")
        hass = await start_home_assistant(folder, port)
        try:
            await check(hass, config, bridge)
            assert not warnings.messages, warnings.messages
        finally:
            await hass.async_stop()


asyncio.run(main())
