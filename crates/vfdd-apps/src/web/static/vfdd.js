// vfdd's displays for a web page.
//
//     import { connect } from "http://127.0.0.1:8312/vfdd.js";
//     const display = connect();
//     display.text("Hello");

/**
 * Changes to a screen, as `PUT /api/displays/NAME/screen` takes them. Rows count from 0.
 * @typedef {object} Content
 * @property {string} [text] Replaces every row.
 * @property {Record<string, string> | string[]} [lines]
 * @property {Record<string, [left: string, text: string, right: string]>} [parts]
 * @property {[row: number, column: number, width: number, percent: number][]} [bars]
 * @property {Record<string, boolean>} [icons]
 * @property {Record<string, string>} [fields]
 */
/** @typedef {Content & Record<string, unknown>} Changes With any of D-Bus's other options, such as `align`. */
/** @typedef {string | number | { left?: string, text?: string, right?: string }} Row */
/** @typedef {{ name: string, action: "press" | "release" | "repeat" | "hold" }} Key */
/** @typedef {{ id: number, kind: string, name: string, owner: string, process: string | null, priority: string, visible: boolean }} ScreenEntry */
/**
 * @typedef {{
 *   name: string, chip: string, columns: number, rows: number, simulated: boolean,
 *   online: boolean, fault: string, power: boolean, asleep: boolean, brightness: number,
 *   lines: string[], text: string, icons: string[], lit_icons: string[], fields: string[],
 *   keys: string[], pressed: string[], screens: ScreenEntry[], reason: string,
 * }} DisplayState
 */
/** @typedef {(event: string, data: any) => void} Listener */

const RETRY_MS = 1000;

/** The server sends something every 15 s. */
const SILENCE_MS = 40_000;

/** The writes that a screen keeps apart during an outage. Older ones are merged. */
const UNSENT_WRITES = 100;

/** A request that the server has refused. */
export class RefusedError extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** Whether to try again would be of no use. @param {unknown} error */
function isFinal(error) {
  return error instanceof RefusedError && [400, 401, 403, 413].includes(error.status);
}

/** An error in words for the user. A browser's own says only "Failed to fetch". @param {unknown} error */
export function explain(error) {
  return error instanceof RefusedError ? error.message : "the web app cannot be reached";
}

/** vfdd's web app. */
export class Server {
  #url;
  #headers;

  /** @param {{ url?: string, token?: string }} [options] By default it is where this file came from. */
  constructor({ url, token } = {}) {
    this.#url = url ? new URL(url.replace(/\/?$/, "/"), location.href) : new URL(".", import.meta.url);
    this.#headers = new Headers(token ? { Authorization: `Bearer ${token}` } : {});
  }

  /** @param {string} method @param {string} path @param {object} [body] @param {AbortSignal} [signal] */
  async request(method, path, body, signal = AbortSignal.timeout(SILENCE_MS)) {
    const options = { method, headers: this.#headers, body: body && JSON.stringify(body), signal };
    const response = await fetch(new URL(path, this.#url), options);
    if (response.ok) return response;
    const { error } = await response.json().catch(() => ({ error: `the server answers ${response.status}` }));
    throw new RefusedError(response.status, error);
  }

  /**
   * Reads one event stream to its end. Unlike `EventSource`, this can send a token, and sees a network that has gone.
   * @param {string} method @param {string} path @param {object | undefined} body
   * @param {Listener} listener @param {AbortController} connection
   */
  async stream(method, path, body, listener, connection) {
    const watchdog = () => setTimeout(() => connection.abort(), SILENCE_MS);
    let timer = watchdog();
    try {
      const response = await this.request(method, path, body, connection.signal);
      const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
      let unfinished = "";
      for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
        clearTimeout(timer);
        timer = watchdog();
        const events = (unfinished + chunk.value).split("\n\n");
        unfinished = events.pop() ?? "";
        for (const text of events) {
          const [, event, data] = text.match(/^event: (\w+)\ndata: (.*)$/s) ?? [];
          // On its own, so that a listener that throws does not end the stream.
          if (event) queueMicrotask(() => listener(event, JSON.parse(data)));
        }
      }
    } finally {
      clearTimeout(timer);
    }
  }

  /**
   * Follows an event stream through any outage, of which the listener hears as the event `away`.
   * @param {() => string | Promise<string>} path @param {Listener} listener
   * @returns {() => void} Stops it.
   */
  follow(path, listener) {
    /** @type {AbortController | undefined} */
    let current;
    const stop = () => {
      current?.abort();
      current = undefined;
    };
    const start = async () => {
      const connection = (current = new AbortController());
      /** @type {{ error: string, status?: number } | undefined} */
      let away;
      /** A new stream may find what this one has lost, such as a display under another name. @type {Listener} */
      const onEvent = (event, data) => {
        if (event !== "away") return listener(event, data);
        away = data;
        connection.abort();
      };
      try {
        await this.stream("GET", await path(), undefined, onEvent, connection);
      } catch (error) {
        away ??= { error: explain(error), status: error instanceof RefusedError ? error.status : undefined };
      }
      if (current !== connection) return;
      setTimeout(() => current === connection && start(), RETRY_MS);
      listener("away", away ?? { error: explain(undefined) });
    };
    const stopWatching = whilePageShows(start, stop);
    start();
    return () => {
      stopWatching();
      stop();
    };
  }
}

/**
 * A browser may keep a page that it has left, to go back to. That must not keep its connections.
 * @param {() => void} resume @param {() => void} pause @returns {() => void} Stops watching.
 */
function whilePageShows(resume, pause) {
  const watching = new AbortController();
  addEventListener("pagehide", pause, { signal: watching.signal });
  addEventListener("pageshow", ({ persisted }) => persisted && resume(), { signal: watching.signal });
  return () => watching.abort();
}

/** Runs steps one after another, since a browser's requests may overtake each other. */
class Queue {
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();

  /** @template T @param {() => Promise<T>} step */
  add(step) {
    const outcome = this.#last.then(step);
    this.#last = outcome.catch(() => {});
    // A promise of its own, so that the console shows a failure that the page does not catch.
    return outcome.then();
  }
}

/** @param {Row} row @returns {[string, string, string]} */
function partsOf(row) {
  const { left = "", text = "", right = "" } = typeof row === "object" ? row : { text: row };
  return [String(left), String(text), String(right)];
}

/** The ways to write on a screen. Each resolves once the daemon has it, or a page's own screen has kept it for later. */
class Writer {
  /** @param {(changes: Changes) => Promise<void>} update */
  constructor(update) {
    /** Makes several changes as one step. */
    this.update = update;
  }

  /** Replaces every row. A newline starts the next. @param {string | number} text */
  text(text) {
    return this.update({ text: String(text) });
  }

  /** Replaces every row. @param {...Row} rows */
  rows(...rows) {
    return this.update({ text: "", parts: Object.fromEntries(rows.map((row, index) => [index, partsOf(row)])) });
  }

  /** Replaces one row. @param {number} index @param {Row} row */
  row(index, row) {
    return this.update({ parts: { [index]: partsOf(row) } });
  }

  /** Makes one row a bar. @param {number} index @param {number} percent @param {{ left?: string, right?: string }} [ends] */
  bar(index, percent, ends = {}) {
    return this.update({ parts: { [index]: partsOf(ends) }, bars: [[index, 0, 0, percent]] });
  }

  /** @param {string} name */
  icon(name, isLit = true) {
    return this.update({ icons: { [name]: isLit } });
  }
}

/** What a screen shows after `later`, if it showed `earlier`. @param {Changes} earlier @param {Changes} later */
function merge(earlier, later) {
  /** @param {string | number} row */
  const stays = (row) => later.text === undefined && !(row in (later.lines ?? {})) && !(row in (later.parts ?? {}));
  /** @template T @param {Record<string, T> | T[] | undefined} rows */
  const staying = (rows) => Object.fromEntries(Object.entries(rows ?? {}).filter(([row]) => stays(row)));
  /** @param {number} row @param {number} column */
  const hasNewBar = (row, column) => later.bars?.some((bar) => bar[0] === row && bar[1] === column);
  const bars = (earlier.bars ?? []).filter(([row, column]) => stays(row) && !hasNewBar(row, column));
  /** @type {Changes} */
  const merged = {
    ...earlier,
    ...later,
    lines: { ...staying(earlier.lines), ...Object.fromEntries(Object.entries(later.lines ?? {})) },
    parts: { ...staying(earlier.parts), ...later.parts },
    bars: [...bars, ...(later.bars ?? [])],
    icons: { ...earlier.icons, ...later.icons },
    fields: { ...earlier.fields, ...later.fields },
  };
  delete merged.keep_scrolling;
  return merged;
}

/** A screen that goes when this page does. After an outage it comes back by itself, with all that was written meanwhile. */
class Screen extends Writer {
  #server;
  #locator;
  #options;
  /** What the daemon has accepted. @type {Changes} */
  #content = {};
  /** What has been written since, during an outage. @type {Changes[]} */
  #unsent = [];
  #queue = new Queue();
  /** @type {"showing" | "paused" | "closed"} */
  #state = "showing";
  /** @type {{ path: string, connection: AbortController } | undefined} */
  #open;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #retry;
  #stopWatching;

  /** @param {Server} server @param {Locator} locator @param {Changes} options */
  constructor(server, locator, options) {
    super((changes) => this.#queue.add(() => this.#deliver(changes)));
    this.#server = server;
    this.#locator = locator;
    this.#options = options;
    this.#stopWatching = whilePageShows(() => this.#enter("showing"), () => this.#enter("paused"));
    this.update({});
  }

  close() {
    this.#stopWatching();
    this.#enter("closed");
  }

  /** @param {"showing" | "paused" | "closed"} state */
  #enter(state) {
    this.#state = state;
    this.#reconnect(0);
  }

  /** @param {number} delay */
  #reconnect(delay) {
    this.#open?.connection.abort();
    this.#open = undefined;
    clearTimeout(this.#retry);
    if (this.#state === "showing") this.#retry = setTimeout(() => this.update({}).catch(() => {}), delay);
  }

  /** @param {Changes} changes */
  async #deliver(changes) {
    if (this.#state === "closed") throw new Error("the screen is closed");
    if (this.#state === "paused") return this.#keep(changes);
    try {
      if (!this.#open) await this.#restore();
      await this.#put(changes);
    } catch (error) {
      if (isFinal(error)) throw error;
      const lacksDisplay = !this.#open && error instanceof RefusedError && error.status === 404;
      this.#keep(changes);
      this.#reconnect(RETRY_MS);
      this.#locator.forget();
      if (lacksDisplay) throw error;
    }
    if (this.#state !== "showing") this.#reconnect(0);
  }

  /** @param {Changes} changes */
  #keep(changes) {
    if (Object.keys(changes).length > 0) this.#unsent.push(changes);
    if (this.#unsent.length > UNSENT_WRITES) this.#unsent.splice(0, 2, merge(this.#unsent[0], this.#unsent[1]));
  }

  /** @param {Changes} changes */
  async #put(changes) {
    if (Object.keys(changes).length === 0) return;
    if (!this.#open) throw new Error("the screen's stream has ended");
    await this.#server.request("PUT", this.#open.path, changes);
    this.#content = merge(this.#content, changes);
  }

  /** Makes the screen with all that it should show: at once, or if that is refused, with whichever writes are not. */
  async #restore() {
    const writes = [this.#content, ...this.#unsent];
    const all = writes.reduce(merge);
    try {
      await this.#create(merge(this.#options, all));
      this.#content = all;
    } catch (error) {
      if (!isFinal(error)) throw error;
      await this.#create(this.#options);
      this.#content = {};
      for (const changes of writes) await this.#put(changes).catch(console.error);
    }
    this.#unsent = [];
  }

  /** @param {Changes} content */
  async #create(content) {
    const path = `${await this.#locator.path()}/screens`;
    const connection = new AbortController();
    await new Promise((resolve, reject) => {
      /** @type {Listener} */
      const onCreated = (_, { id }) => resolve((this.#open = { path: `${path}/${id}`, connection }));
      const stream = this.#server.stream("POST", path, content, onCreated, connection);
      stream.then(reject, reject).then(() => this.#open?.connection === connection && this.#reconnect(RETRY_MS));
    });
  }
}

/** Finds the path of the display with a name, or else of the only one. */
class Locator {
  #server;
  #name;
  /** @type {string | undefined} */
  #found;

  /** @param {Server} server @param {string} [name] */
  constructor(server, name) {
    this.#server = server;
    this.#name = name;
  }

  async path() {
    const name = this.#name ?? (this.#found ??= await this.#findOnlyDisplay());
    return `api/displays/${encodeURIComponent(name)}`;
  }

  /** After a failure, since a reload may have renamed the display. */
  forget() {
    this.#found = undefined;
  }

  async #findOnlyDisplay() {
    /** @type {DisplayState[]} */
    const all = await (await this.#server.request("GET", "api/displays")).json();
    const names = all.map(({ name }) => name);
    if (names.length === 0) throw new RefusedError(404, "vfdd has no display");
    if (names.length > 1) throw new RefusedError(400, `there are several displays; name one of: ${names.join(", ")}`);
    return names[0];
  }
}

/** A display. What is written on it goes to its base screen, and stays after this page has gone. */
export class Display extends Writer {
  #server;
  #locator;
  #queue = new Queue();
  /** @type {Set<Listener>} */
  #listeners = new Set();
  /** @type {(() => void) | undefined} */
  #stopFollowing;

  /** @param {Server} server @param {string} [name] By default the only one. */
  constructor(server, name) {
    super((changes) => this.#send("PUT", "/screen", changes));
    this.#server = server;
    this.#locator = new Locator(server, name);
  }

  /** Shows text over the screens for a moment. @param {string} text @param {Changes} [options] Such as `timeout_ms`. */
  notify(text, options) {
    return this.#send("POST", "/notifications", { ...options, text: String(text) });
  }

  /** @param {{ brightness?: number, power?: boolean }} settings */
  set(settings) {
    return this.#send("PATCH", "", settings);
  }

  /** Taps a key of a simulated display. @param {string} name */
  press(name, holdMs = 0) {
    return this.#send("POST", "/keys", { name, hold_ms: holdMs });
  }

  /** @returns {Promise<DisplayState>} */
  async state() {
    return (await this.#request("GET", "")).json();
  }

  /** A screen of this page's own. @param {Changes} [options] Such as `name` and `priority`. */
  screen(options = {}) {
    return new Screen(this.#server, this.#locator, options);
  }

  /** @param {(key: Key) => void} listener @returns {() => void} Removes it. */
  onKey(listener) {
    return this.#listen((event, key) => event === "key" && listener(key));
  }

  /** @param {(state: DisplayState) => void} listener @returns {() => void} Removes it. */
  onChange(listener) {
    return this.#listen((event, state) => event === "display" && listener(state));
  }

  /** All listeners share one stream, since a browser opens only six connections to a server. @param {Listener} listener */
  #listen(listener) {
    this.#listeners.add(listener);
    this.#stopFollowing ??= this.#server.follow(
      async () => `${await this.#locator.path()}/events`,
      (event, data) => {
        if (event === "away") this.#locator.forget();
        this.#listeners.forEach((each) => queueMicrotask(() => each(event, data)));
      },
    );
    return () => {
      this.#listeners.delete(listener);
      if (this.#listeners.size > 0) return;
      this.#stopFollowing?.();
      this.#stopFollowing = undefined;
    };
  }

  /** @param {string} method @param {string} path @param {object} body */
  async #send(method, path, body) {
    await this.#request(method, path, body);
  }

  /** @param {string} method @param {string} path @param {object} [body] */
  #request(method, path, body) {
    const attempt = async () => this.#server.request(method, (await this.#locator.path()) + path, body);
    /** @param {unknown} error */
    const retryIfRenamed = (error) => {
      if (!(error instanceof RefusedError && error.status === 404)) throw error;
      this.#locator.forget();
      return attempt();
    };
    return this.#queue.add(() => attempt().catch(retryIfRenamed));
  }
}

/**
 * A display. It need not be there yet.
 * @param {string} [name] By default the only one.
 * @param {{ url?: string, token?: string }} [options]
 */
export function connect(name, options) {
  return new Display(new Server(options), name);
}
