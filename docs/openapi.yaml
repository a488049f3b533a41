openapi: 3.1.0
info:
  title: vfdd
  version: "1"
  description: >-
    The HTTP API of `vfdctl web`, and of `[web]` in vfdd's config. A body is JSON, whatever its Content-Type, and has the
    names of the D-Bus options. Rows and columns count from 0.
  license: { name: MIT, identifier: MIT }
servers:
  - url: http://127.0.0.1:8312
security:
  - {}
  - token: []
paths:
  /api/displays:
    get:
      operationId: listDisplays
      summary: Every display
      responses:
        "200":
          description: In the order of their names
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Display" } }
        default: { $ref: "#/components/responses/Error" }
  /api/displays/{name}:
    parameters:
      - $ref: "#/components/parameters/name"
    get:
      operationId: getDisplay
      summary: One display, once all that was written is on its chip
      responses:
        "200":
          description: The display
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Display" }
        default: { $ref: "#/components/responses/Error" }
    patch:
      operationId: changeSettings
      summary: Set the brightness or the power
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                brightness: { type: integer, minimum: 0, maximum: 100, examples: [40] }
                power: { type: boolean, examples: [true] }
      responses:
        "204": { $ref: "#/components/responses/Done" }
        default: { $ref: "#/components/responses/Error" }
  /api/displays/{name}/screen:
    parameters:
      - $ref: "#/components/parameters/name"
    put:
      operationId: updateBaseScreen
      summary: Change the base screen, as one step. What is written there stays
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              unevaluatedProperties: false
              allOf:
                - $ref: "#/components/schemas/Content"
                - $ref: "#/components/schemas/KeepScrolling"
      responses:
        "204": { $ref: "#/components/responses/Done" }
        default: { $ref: "#/components/responses/Error" }
  /api/displays/{name}/screens:
    parameters:
      - $ref: "#/components/parameters/name"
    post:
      operationId: createScreen
      summary: Make a screen that lasts as long as the answer is kept open
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              unevaluatedProperties: false
              allOf:
                - $ref: "#/components/schemas/Content"
                - $ref: "#/components/schemas/Ranking"
              properties:
                name: { type: string, examples: [till] }
                passive: { type: boolean, description: Its changes do not keep the display awake, examples: [false] }
                shares_turns: { type: boolean, description: It takes turns with the base screen's text, examples: [true] }
                clock: { type: string, description: It shows the time in this strftime format, examples: ["%H:%M"] }
                clock_blink: { type: boolean, examples: [true] }
                clock_zone: { type: string, examples: [Europe/Berlin] }
      responses:
        "200":
          description: The event `screen`. The stream ends if the screen is lost, as when the daemon restarts
          content:
            text/event-stream:
              x-events:
                screen: { type: object, required: [id], properties: { id: { type: string } } }
        default: { $ref: "#/components/responses/Error" }
  /api/displays/{name}/screens/{id}:
    parameters:
      - $ref: "#/components/parameters/name"
      - { name: id, in: path, required: true, schema: { type: string } }
    put:
      operationId: updateOwnScreen
      summary: Change such a screen, as one step
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              unevaluatedProperties: false
              allOf:
                - $ref: "#/components/schemas/Content"
                - $ref: "#/components/schemas/KeepScrolling"
                - $ref: "#/components/schemas/Ranking"
      responses:
        "204": { $ref: "#/components/responses/Done" }
        default: { $ref: "#/components/responses/Error" }
  /api/displays/{name}/notifications:
    parameters:
      - $ref: "#/components/parameters/name"
    post:
      operationId: notify
      summary: Show something over the screens for a moment
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              unevaluatedProperties: false
              allOf:
                - $ref: "#/components/schemas/Content"
              properties:
                priority: { enum: [background, info, foreground, alert], examples: [alert] }
                timeout_ms: { type: integer, minimum: 0, description: By default 3 s or until it has scrolled through, examples: [2000] }
                tag: { type: string, description: It replaces the notification with the same tag, examples: [door] }
      responses:
        "204": { $ref: "#/components/responses/Done" }
        default: { $ref: "#/components/responses/Error" }
    delete:
      operationId: dismissAll
      summary: Remove all notifications, shown or waiting
      responses:
        "204": { $ref: "#/components/responses/Done" }
        default: { $ref: "#/components/responses/Error" }
  /api/displays/{name}/notifications/{tag}:
    parameters:
      - $ref: "#/components/parameters/name"
      - { name: tag, in: path, required: true, schema: { type: string }, example: door }
    delete:
      operationId: dismiss
      summary: Remove the notification with this tag
      responses:
        "204": { $ref: "#/components/responses/Done" }
        default: { $ref: "#/components/responses/Error" }
  /api/displays/{name}/keys:
    parameters:
      - $ref: "#/components/parameters/name"
    post:
      operationId: tapKey
      summary: Press and release a key of a simulated display
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [name]
              properties:
                name: { type: string, examples: [enter] }
                hold_ms: { type: integer, minimum: 0, maximum: 5000, examples: [50] }
      responses:
        "204": { $ref: "#/components/responses/Done" }
        default: { $ref: "#/components/responses/Error" }
  /api/displays/{name}/picture.svg:
    parameters:
      - $ref: "#/components/parameters/name"
    get:
      operationId: getPicture
      summary: What `vfdctl snapshot` draws
      responses:
        "200":
          description: The picture
          content:
            image/svg+xml: {}
        default: { $ref: "#/components/responses/Error" }
  /api/displays/{name}/events:
    parameters:
      - $ref: "#/components/parameters/name"
    get:
      operationId: followDisplay
      summary: Follow one display, through restarts of the daemon
      responses:
        "200":
          description: "`display` at the start and on each change, `key` for each key event, and `away` if it is not there"
          content:
            text/event-stream:
              x-events:
                display: { $ref: "#/components/schemas/Display" }
                key: { $ref: "#/components/schemas/Key" }
                away: { $ref: "#/components/schemas/Error" }
        default: { $ref: "#/components/responses/Error" }
  /api/events:
    get:
      operationId: followEverything
      summary: Follow all displays with their pictures, as the page does
      responses:
        "200":
          description: The same events, with `displays` for their names and `picture`
          content:
            text/event-stream:
              x-events:
                displays: { type: array, items: { type: string } }
                display: { $ref: "#/components/schemas/Display" }
                picture:
                  type: object
                  required: [display, svg]
                  properties: { display: { type: string }, svg: { type: string } }
                key: { $ref: "#/components/schemas/Key" }
                away: { $ref: "#/components/schemas/Error" }
        default: { $ref: "#/components/responses/Error" }
components:
  securitySchemes:
    token: { type: http, scheme: bearer, description: Needed if the config has `token_file` }
  parameters:
    name: { name: name, in: path, required: true, schema: { type: string }, example: front }
  responses:
    Done:
      description: The daemon has it. An offline display shows it once it is back
    Error:
      description: >-
        400 for a bad body, 401 without the token, 403 for a foreign origin or host, 404 for an unknown display or screen,
        408 or 413 for a slow or large body, and 503 if the daemon is away or the server is full
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Error" }
  schemas:
    Error:
      type: object
      required: [error]
      properties:
        error: { type: string }
    Names: { type: array, items: { type: string } }
    Key:
      type: object
      required: [name, action]
      properties:
        name: { type: string }
        action: { enum: [press, release, repeat, hold] }
        display: { type: string, description: Only in /api/events }
    Content:
      type: object
      description: These are applied in this order
      properties:
        text: { type: string, description: Replaces every row. A newline starts the next, examples: [Hello] }
        lines:
          description: Replaces rows, from the first or by their numbers
          oneOf:
            - { type: array, items: { type: string } }
            - { type: object, propertyNames: { pattern: "^[0-9]+$" }, additionalProperties: { type: string } }
          examples: [[Top, Bottom], { "1": Bottom }]
        parts:
          type: object
          description: Replaces rows with a left end, a middle that may scroll, and a right end
          propertyNames: { pattern: "^[0-9]+$" }
          additionalProperties: { type: array, items: { type: string }, minItems: 3, maxItems: 3 }
          examples: [{ "0": [Tea, "", "2.50"] }]
        bars:
          type: array
          description: Each is a row, a column, a width and a percentage. A width of 0 fills the row
          items: { type: array, items: { type: number, minimum: 0 }, minItems: 4, maxItems: 4 }
          examples: [[[1, 0, 0, 40.5]]]
        icons: { type: object, additionalProperties: { type: boolean }, examples: [{}] }
        fields: { type: object, additionalProperties: { type: string }, examples: [{}] }
        align: { enum: [left, center, right], examples: [center] }
        scroll: { enum: [loop, swing, clip], examples: [swing] }
        scroll_step_ms: { type: integer, minimum: 10, maximum: 60000, examples: [250] }
        scroll_pause_ms: { type: integer, minimum: 0, maximum: 600000, examples: [1000] }
    KeepScrolling:
      type: object
      properties:
        keep_scrolling:
          type: array
          description: These rows scroll on from where they are, though their text changes
          items: { type: integer, minimum: 0 }
          examples: [[0]]
    Ranking:
      type: object
      properties:
        priority: { enum: [hidden, background, info, foreground, alert, input], examples: [foreground] }
        turn_ms: { type: integer, minimum: 10, description: How long it shows before an equal does, examples: [4000] }
        finishes_scrolling: { type: boolean, description: Its turn lasts until its rows are read, examples: [true] }
        keeps_awake: { type: boolean, examples: [true] }
    Display:
      type: object
      required: [name, chip, columns, rows, simulated, online, fault, power, asleep, brightness, lines, text, icons,
        lit_icons, fields, keys, pressed, screens, reason]
      properties:
        name: { type: string }
        chip: { type: string }
        columns: { type: integer }
        rows: { type: integer }
        simulated: { type: boolean }
        online: { type: boolean }
        fault: { type: string, description: Why it is offline }
        power: { type: boolean }
        asleep: { type: boolean }
        brightness: { type: integer, minimum: 0, maximum: 100 }
        lines: { type: array, items: { type: string }, description: The text that shows now }
        text: { type: string, description: The base screen's }
        icons: { $ref: "#/components/schemas/Names" }
        lit_icons: { $ref: "#/components/schemas/Names" }
        fields: { $ref: "#/components/schemas/Names" }
        keys: { $ref: "#/components/schemas/Names" }
        pressed: { $ref: "#/components/schemas/Names" }
        screens:
          type: array
          items:
            type: object
            required: [id, kind, name, owner, process, priority, visible]
            properties:
              id: { type: integer }
              kind: { enum: [base, screen, notification, menu] }
              name: { type: string }
              owner: { type: string }
              process: { type: [string, "null"] }
              priority: { type: string }
              visible: { type: boolean }
        reason: { type: string, description: Why the visible screen is in front }
