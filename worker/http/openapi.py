"""Builds the OpenAPI description of the HTTP interface."""

import json
from importlib.resources import files
from typing import Any

from lexnorm_core import __version__

#: The answers to a batch are all held in memory until the last is ready.
MAX_BATCH_POSTS = 1000
_TEXT = {"type": "string"}
_POST = {
    "type": "object",
    "description": "A platform's own payload is taken too.",
    "properties": {
        "text": _TEXT,
        "id": {"type": ["string", "integer"]},
        "community": {"type": ["string", "null"]},
        "created_at": {"type": ["string", "number", "null"]},
    },
}
_ERROR = {"type": "object", "required": ["error", "detail"], "properties": {"error": _TEXT, "detail": _TEXT}}
_ERRORS = {
    "400": "The body is no post.",
    "401": "The token is missing or wrong.",
    "413": "The body, the batch or the post is past a limit.",
    "415": "The body is a form.",
    "422": "The event holds no post.",
    "500": "The corrector failed on this post.",
}


def _named(name: str) -> dict[str, str]:
    return {"$ref": f"#/components/schemas/{name}"}


def _json(description: str, schema: dict[str, Any]) -> dict[str, Any]:
    return {"description": description, "content": {"application/json": {"schema": schema}}}


def _plain_get(summary: str) -> dict[str, Any]:
    return {"get": {"summary": summary, "responses": {"200": {"description": "OK"}}}}


def _schemas() -> dict[str, Any]:
    # In a checkout this file is a link to the one in `schemas/`. A wheel holds a copy.
    normalized_post = files(__package__).joinpath("normalized-post.json").read_bytes()
    return {"Post": _POST, "NormalizedPost": json.loads(normalized_post), "Error": _ERROR}


def openapi() -> dict[str, Any]:
    batch = {"type": "array", "maxItems": MAX_BATCH_POSTS, "items": {"anyOf": [_named("Post"), _TEXT]}}
    answers = {"type": "array", "items": {"anyOf": [_named("NormalizedPost"), _named("Error")]}}
    body = {"application/json": {"schema": {"oneOf": [_named("Post"), batch]}}, "text/plain": {"schema": _TEXT}}
    answer = _json("The post, or an answer for each of a batch.", {"oneOf": [_named("NormalizedPost"), answers]})
    normalize = {
        "operationId": "normalize",
        "summary": "Normalize a post, or an array of posts.",
        "security": [{}, {"token": []}],
        "requestBody": {"required": True, "content": body},
        "responses": {"200": answer} | {status: _json(cause, _named("Error")) for status, cause in _ERRORS.items()},
    }
    return {
        "openapi": "3.1.0",
        "info": {"title": "Lexnorm", "version": __version__},
        "paths": {
            "/normalize": {"post": normalize},
            "/healthz": _plain_get("Whether the process answers."),
            "/readyz": _plain_get("Whether it takes posts."),
            "/metrics": _plain_get("Metrics for Prometheus."),
            "/openapi.json": _plain_get("This description."),
        },
        "components": {"schemas": _schemas(), "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}}},
    }
