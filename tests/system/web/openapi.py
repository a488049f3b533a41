"""Holds the web app at this address against the OpenAPI file that it serves. It needs a display `front` with keys."""

import json
import sys
from collections.abc import Iterator
from http.client import HTTPConnection, HTTPResponse
from typing import Any

import jsonschema
import yaml

Json = Any
METHODS = ["get", "put", "patch", "post", "delete"]


def send(method: str, path: str, body: Json = None) -> HTTPResponse:
    connection = HTTPConnection(sys.argv[1], timeout=60)
    connection.request(method.upper(), path, None if body is None else json.dumps(body))
    return connection.getresponse()


FILE: Json = yaml.safe_load(send("get", "/openapi.yaml"))


def resolved(node: Json) -> Json:
    """A part of the file, with each reference replaced by what it names."""
    if isinstance(node, list):
        return [resolved(item) for item in node]
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        _, components, kind, name = node["$ref"].split("/")
        return resolved(FILE[components][kind][name])
    return {key: resolved(value) for key, value in node.items()}


def validate(data: Json, schema: Json) -> None:
    jsonschema.Draft202012Validator(schema).validate(data)
    if "properties" in schema:
        undocumented = set(data) - set(schema["properties"]) if "allOf" not in schema else set()
        assert not undocumented, undocumented


def examples(schema: Json) -> Iterator[Json]:
    """A body for each example of each property."""
    properties = {key: value for part in [schema, *schema.get("allOf", [])] for key, value in part.get("properties", {}).items()}
    required = {key: properties[key]["examples"][0] for key in schema.get("required", [])}
    for key, property in properties.items():
        yield from ({**required, key: example} for example in property["examples"])


def next_event(response: HTTPResponse) -> tuple[str, Json]:
    name, data, _ = (response.readline().decode().rstrip("\n") for _ in range(3))
    return name.removeprefix("event: "), json.loads(data.removeprefix("data: "))


def check_events(response: HTTPResponse, schemas: Json) -> None:
    unseen = set(schemas) - {"away"}
    while unseen:
        if unseen == {"key"}:
            send("post", "/api/displays/front/keys", {"name": "up"})
        name, data = next_event(response)
        validate(data, schemas[name])
        unseen.discard(name)


def check_answer(response: HTTPResponse, described: Json) -> None:
    media_type = response.getheader("Content-Type")
    if media_type is None:
        assert "content" not in described and not response.read()
    elif media_type == "text/event-stream":
        check_events(response, described["content"][media_type]["x-events"])
    elif media_type == "application/json":
        validate(json.load(response), described["content"][media_type]["schema"])
    else:
        assert media_type in described["content"] and response.read()
    response.close()


def check_operation(method: str, path: str, operation: Json) -> None:
    schema = operation.get("requestBody", {}).get("content", {}).get("application/json", {}).get("schema")
    for body in examples(schema) if schema else [None]:
        if schema:
            validate(body, schema)
        response = send(method, path, body)
        assert str(response.status) in operation["responses"], (method, path, body, response.read())
        check_answer(response, operation["responses"][str(response.status)])
    if schema:
        response = send(method, path, {"unheard_of": 1})
        assert response.status == 400, (method, path)
        check_answer(response, operation["responses"]["default"])


def main() -> None:
    own_screen = send("post", "/api/displays/front/screens", {})
    values = {"name": "front", "tag": "door", "id": next_event(own_screen)[1]["id"]}
    count = 0
    for template, item in resolved(FILE["paths"]).items():
        path = template.format(**values)
        for method in METHODS:
            if method in item:
                check_operation(method, path, item[method])
                count += 1
            else:
                assert send(method, path).status == 405, (method, path)
    print(count, "operations agree")


main()
