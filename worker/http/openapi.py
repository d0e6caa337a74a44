"""Builds the OpenAPI description of the HTTP interface."""

from typing import Any

from lexnorm_core import __version__
from lexnorm_core.options import KINDS

MAX_BATCH_POSTS = 1000
_TEXT = {"type": "string"}
_NUMBER = {"type": "integer"}
_MAYBE_TEXT = {"type": ["string", "null"]}
_ID = {"type": ["string", "integer"]}
_ERRORS = {
    "400": "The body is no post.",
    "401": "The token is missing or wrong.",
    "413": "The body, the batch or the post is past a limit.",
    "415": "The body is a form.",
    "422": "The event holds no post.",
    "500": "The corrector failed on this post.",
}


def _object(required: dict[str, Any], **optional: Any) -> dict[str, Any]:
    return {"type": "object", "required": list(required), "properties": required | optional}


def _named(name: str) -> dict[str, str]:
    return {"$ref": f"#/components/schemas/{name}"}


def _list_of(name: str) -> dict[str, Any]:
    return {"type": "array", "items": _named(name)}


def _json(description: str, schema: dict[str, Any]) -> dict[str, Any]:
    return {"description": description, "content": {"application/json": {"schema": schema}}}


def _plain_get(summary: str) -> dict[str, Any]:
    return {"get": {"summary": summary, "responses": {"200": {"description": "OK"}}}}


def _schemas() -> dict[str, Any]:
    edit = {"start": _NUMBER, "end": _NUMBER, "original": _TEXT, "replacement": _TEXT}
    post = {"schema": _NUMBER, "id": _ID, "community": _MAYBE_TEXT, "created_at": _MAYBE_TEXT, "text": _TEXT}
    post |= {"normalized": _TEXT, "language": _TEXT}
    given = {"text": _TEXT, "id": _ID, "community": _MAYBE_TEXT, "created_at": {"type": ["string", "number", "null"]}}
    return {
        "Post": {"type": "object", "description": "A platform's own payload is taken too.", "properties": given},
        "Edit": _object({**edit, "kind": {"enum": list(KINDS)}, "confidence": {"type": "number"}}),
        "Suggestion": _object({**edit, "confidence": {"type": "number"}}),
        "Mention": _object(
            {"term": _TEXT, "start": _NUMBER, "end": _NUMBER, "written": _TEXT, "confidence": {"type": "number"}}
        ),
        "NormalizedPost": _object(
            {**post, "edits": _list_of("Edit"), "suggestions": _list_of("Suggestion"), "produced_by": _TEXT},
            mentions=_list_of("Mention"),
            warning=_TEXT,
            uncorrected_from=_NUMBER,
        ),
        "Error": _object({"error": _TEXT, "detail": _TEXT}),
    }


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
