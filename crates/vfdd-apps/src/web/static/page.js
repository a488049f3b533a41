// The page that shows the displays. Whatever they hold goes into it as text, or inside an image.

import { Display, Server, explain } from "./vfdd.js";

/** @typedef {import("./vfdd.js").DisplayState} DisplayState */
/** @typedef {import("./vfdd.js").ScreenEntry} ScreenEntry */

/** Longer than a key's usual time to `hold`. */
const LONG_PRESS_MS = 1500;

/** How long a key stays marked, so that a short press can be seen. */
const KEY_MARK_MS = 200;

/**
 * @template {Element} T
 * @param {ParentNode} parent @param {string} selector @param {new () => T} type
 */
function find(parent, selector, type) {
  const element = parent.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`the page lacks ${selector}`);
  return element;
}

/** Leaves the same text alone, which a screen reader would read again. @param {Node} node @param {string} text */
function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** @param {string} label @param {() => void} onClick */
function button(label, onClick) {
  return Object.assign(document.createElement("button"), { type: "button", textContent: label, onclick: onClick });
}

/** @param {DisplayState} state */
function conditionOf(state) {
  if (!state.online) return "Offline";
  if (!state.power) return "Off";
  return state.asleep ? "Asleep" : "On";
}

/** The keys of menus first, and the rest by name. @param {string[]} names */
function inReadingOrder(names) {
  const menuKeys = ["menu", "up", "down", "left", "right", "enter", "escape"].filter((name) => names.includes(name));
  const others = names.filter((name) => !menuKeys.includes(name));
  return [...menuKeys, ...others.sort(new Intl.Collator("en", { numeric: true }).compare)];
}

/** @param {ScreenEntry} screen */
function rowOf(screen) {
  const row = document.createElement("tr");
  const name = screen.kind === "base" ? "Base screen" : screen.name || `A ${screen.kind}`;
  const owner = screen.kind === "base" ? "everyone" : (screen.process ?? screen.owner);
  for (const text of [name, owner, screen.priority, screen.visible ? "Showing" : ""]) {
    row.insertCell().textContent = text;
  }
  row.classList.toggle("showing", screen.visible);
  return row;
}

/** One display's part of the page. */
class Card {
  #display;
  /** What each list was last made from. @type {Map<string, string>} */
  #sources = new Map();
  /** @type {Map<string, HTMLButtonElement>} */
  #keys = new Map();
  /** @type {string | undefined} */
  #shownText;
  /** The brightness that is yet to be sent. @type {number | undefined} */
  #wantedBrightness;
  #isSendingBrightness = false;
  #brightness = 0;

  /** @param {string} name */
  constructor(name) {
    const template = find(document, "template", HTMLTemplateElement);
    this.element = find(document.importNode(template.content, true), "section", HTMLElement);
    this.element.setAttribute("aria-label", `Display ${name}`);
    this.element.dataset.display = name;
    this.#part("h2").textContent = name;
    const display = (this.#display = new Display(server, name));

    const text = find(this.element, "textarea", HTMLTextAreaElement);
    this.#part("form").onsubmit = (event) => {
      event.preventDefault();
      this.#report(display.text(text.value));
    };
    text.onkeydown = ({ key, ctrlKey, metaKey }) => {
      if (key === "Enter" && (ctrlKey || metaKey)) text.form?.requestSubmit();
    };
    this.#part(".notify").onclick = () => this.#report(display.notify(text.value));
    this.#part(".clear").onclick = () => this.#report(display.text((text.value = "")));
    this.#input(".power").onchange = () => this.#report(display.set({ power: this.#input(".power").checked }));
    this.#input(".brightness").oninput = () => this.#sendBrightness(this.#input(".brightness").valueAsNumber);
  }

  /** @param {string} selector */
  #part(selector) {
    return find(this.element, selector, HTMLElement);
  }

  /** @param {string} selector */
  #input(selector) {
    return find(this.element, selector, HTMLInputElement);
  }

  /** @param {Promise<void>} request */
  async #report(request) {
    setText(this.#part(".problem"), await request.then(() => "", explain));
  }

  /** While the slider moves, only its newest value waits to be sent. @param {number} wanted */
  async #sendBrightness(wanted) {
    this.#wantedBrightness = wanted;
    if (this.#isSendingBrightness) return;
    this.#isSendingBrightness = true;
    while (this.#wantedBrightness !== undefined) {
      this.#brightness = this.#wantedBrightness;
      this.#wantedBrightness = undefined;
      await this.#report(this.#display.set({ brightness: this.#brightness }));
    }
    this.#isSendingBrightness = false;
  }

  /**
   * Fills a list anew only if it differs, since that loses the focus.
   * @param {string} selector @param {unknown} source @param {() => Node[]} makeItems
   */
  #fill(selector, source, makeItems) {
    if (this.#sources.get(selector) === JSON.stringify(source)) return;
    this.#sources.set(selector, JSON.stringify(source));
    this.#part(selector).replaceChildren(...makeItems());
  }

  /** @param {DisplayState} state */
  showState(state) {
    const simulated = state.simulated ? ", simulated" : "";
    setText(this.#part(".model"), `${state.chip.toUpperCase()}, ${state.columns} × ${state.rows}${simulated}`);
    setText(this.#part(".condition"), conditionOf(state));
    this.element.dataset.condition = conditionOf(state).toLowerCase();
    setText(this.#part(".fault"), state.fault);
    setText(this.#part(".lines"), state.lines.map((line) => line.trimEnd()).join("\n"));
    setText(this.#part(".reason"), state.reason);
    this.#fill("tbody", state.screens, () => state.screens.map(rowOf));
    this.#showSettings(state);
    this.#showIcons(state);
    this.#showKeys(state);
  }

  /** @param {DisplayState} state */
  #showSettings(state) {
    const text = find(this.element, "textarea", HTMLTextAreaElement);
    text.rows = state.rows;
    // What the user has typed stays.
    if (text.value === (this.#shownText ?? "")) text.value = state.text.trimEnd();
    this.#shownText = state.text.trimEnd();
    this.#input(".power").checked = state.power;
    if (!this.#isSendingBrightness) this.#input(".brightness").valueAsNumber = state.brightness;
    setText(this.#part(".percent"), `${state.brightness} %`);
  }

  /** @param {DisplayState} state */
  #showIcons(state) {
    // A dot matrix's spare outputs are named like `G1.AD1`, and most displays have nothing on them.
    const names = state.icons.filter((name) => !name.includes(".AD"));
    this.#part(".icons").hidden = names.length === 0;
    this.#fill(".icons .buttons", names, () =>
      names.map((name) => {
        const toggle = button(name, () => this.#report(this.#display.icon(name, toggle.ariaPressed !== "true")));
        return toggle;
      }),
    );
    for (const toggle of this.#part(".icons .buttons").children) {
      toggle.ariaPressed = String(state.lit_icons.includes(toggle.textContent ?? ""));
    }
  }

  /** @param {DisplayState} state */
  #showKeys(state) {
    this.#part(".keys").hidden = state.keys.length === 0;
    this.#part(".long-press").hidden = !state.simulated;
    this.#fill(".keys .buttons", [state.keys, state.simulated], () => {
      this.#keys.clear();
      for (const name of inReadingOrder(state.keys)) {
        const holdMs = () => (this.#input(".long-press input").checked ? LONG_PRESS_MS : 0);
        const key = button(name, () => this.#report(this.#display.press(name, holdMs())));
        key.disabled = !state.simulated;
        this.#keys.set(name, key);
      }
      return [...this.#keys.values()];
    });
    this.#keys.forEach((key, name) => key.classList.toggle("down", state.pressed.includes(name)));
  }

  /** @param {import("./vfdd.js").Key} key */
  showKey({ name, action }) {
    if (action !== "press" && action !== "hold") return;
    setText(this.#part(".last-key"), `${action === "hold" ? "Held" : "Pressed"}: ${name}`);
    const marks = this.#keys.get(name)?.classList;
    marks?.add("just-pressed");
    setTimeout(() => marks?.remove("just-pressed"), KEY_MARK_MS);
  }

  /** @param {string} svg */
  showPicture(svg) {
    const image = find(this.element, "img", HTMLImageElement);
    const old = image.src;
    image.src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
    URL.revokeObjectURL(old);
  }
}

const server = new Server();
const main = find(document, "main", HTMLElement);
const notice = find(document, "#notice", HTMLElement);

/** @type {Map<string, Card>} */
let cards = new Map();

/** What had the focus when the controls were last switched off. @type {Element | null} */
let focused = null;

/** @param {string} problem */
function showProblem(problem) {
  setText(notice, problem);
  if (main.inert === (problem !== "")) return;
  if (!main.inert) focused = document.activeElement;
  main.inert = !main.inert;
  if (!main.inert && focused instanceof HTMLElement) focused.focus({ preventScroll: true });
}

/** @param {string[]} names */
function showDisplays(names) {
  cards = new Map(names.map((name) => [name, cards.get(name) ?? new Card(name)]));
  const elements = [...cards.values()].map((card) => card.element);
  if (elements.length !== main.children.length || elements.some((element) => !element.isConnected)) {
    main.replaceChildren(...elements);
  }
  showProblem(names.length > 0 ? "" : "vfdd has no display. Describe one in /etc/vfdd/vfdd.toml, and run: sudo vfdctl reload");
}

/** @type {import("./vfdd.js").Listener} */
function onEvent(event, data) {
  if (event === "displays") showDisplays(data);
  else if (event === "display") cards.get(data.name)?.showState(data);
  else if (event === "picture") cards.get(data.display)?.showPicture(data.svg);
  else if (event === "key") cards.get(data.display)?.showKey(data);
  // The token has changed, and the server has the form for it.
  else if (event === "away" && data.status === 401) location.reload();
  else if (event === "away") showProblem(`No connection: ${data.error}. This page keeps trying.`);
}

/** @type {(() => void) | undefined} */
let stop;

/** A tab that nobody sees costs the kiosk nothing. */
function followWhileVisible() {
  stop?.();
  stop = document.hidden ? undefined : server.follow(() => "api/events", onEvent);
}

document.addEventListener("visibilitychange", followWhileVisible);
followWhileVisible();
