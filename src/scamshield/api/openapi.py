"""The OpenAPI document, in the 3.0.3 dialect that the honeypot's clients expect."""

from functools import cache
from typing import Any

import yaml
from fastapi import FastAPI, Response
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel

from scamshield.api.auth import SECURITY_SCHEMES

_REFERENCE = "#/components/schemas/"
_RATE_HEADERS = {
    "X-RateLimit-Limit": "The size of the limit that is nearest to being reached.",
    "X-RateLimit-Remaining": "The requests left within it.",
    "X-RateLimit-Reset": "The Unix time at which it next frees a request.",
}


def json_body(model: type[BaseModel]) -> dict[str, Any]:
    """Return the `openapi_extra` of a route that reads a `model` from its body by itself."""
    schema = model.model_json_schema(ref_template=_REFERENCE + "{model}")
    return {"requestBody": {"required": True, "content": {"application/json": {"schema": schema}}}}


def serve_openapi(app: FastAPI) -> None:
    """Serve the document as `/openapi.yaml`, and as the JSON that Swagger UI reads."""

    @cache
    def document() -> dict[str, Any]:
        return _document(app)

    @cache
    def as_yaml() -> str:
        return yaml.safe_dump(document(), sort_keys=False, allow_unicode=True)

    @app.get("/openapi.yaml", include_in_schema=False)
    def openapi_yaml() -> Response:
        return Response(as_yaml(), media_type="application/yaml")

    app.openapi = document  # type: ignore[method-assign]


def _document(app: FastAPI) -> dict[str, Any]:
    document = get_openapi(
        title=app.title, version=app.version, description=app.description, routes=app.routes
    )
    schemas = document["components"]["schemas"]
    for path in document["paths"].values():
        for operation in path.values():
            _complete(operation, schemas)
    # No route answers with FastAPI's own validation error.
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    document["components"]["securitySchemes"] = SECURITY_SCHEMES
    return {**_downgrade(document, schemas), "openapi": "3.0.3"}


def _complete(operation: dict[str, Any], schemas: dict[str, Any]) -> None:
    """Add what FastAPI cannot see: the body's name, the keys and the rate-limit headers."""
    if "requestBody" in operation:
        content = operation["requestBody"]["content"]["application/json"]
        schema = dict(content["schema"])
        schemas.update(schema.pop("$defs", {}))
        schemas[schema["title"]] = schema
        content["schema"] = {"$ref": _REFERENCE + schema["title"]}
    responses = operation["responses"]
    if "HTTPValidationError" in str(responses.get("422")):
        del responses["422"]
    if "401" in responses:
        operation["security"] = [{name: []} for name in SECURITY_SCHEMES]
    if "429" in responses:
        responses["200"]["headers"] = _headers(_RATE_HEADERS)
        responses["429"]["headers"] = _headers(_RATE_HEADERS | {"Retry-After": "Seconds to wait."})


def _headers(descriptions: dict[str, str]) -> dict[str, Any]:
    return {
        name: {"description": description, "schema": {"type": "integer"}}
        for name, description in descriptions.items()
    }


def _downgrade(node: Any, schemas: dict[str, Any]) -> Any:
    """Rewrite what 3.0 lacks of the JSON Schema that pydantic emits: `const` and type `null`."""
    if isinstance(node, list):
        return [_downgrade(item, schemas) for item in node]
    if not isinstance(node, dict):
        return node
    node = dict(node)
    if {"type": "null"} in node.get("anyOf", ()):
        options = [option for option in node.pop("anyOf") if option != {"type": "null"}]
        inner: dict[str, Any] = options[0] if len(options) == 1 else {"anyOf": options}
        # `nullable` has no effect beside a reference, so the target is copied in.
        if "$ref" in inner:
            inner = schemas[inner["$ref"].removeprefix(_REFERENCE)]
        node = {**inner, **node, "nullable": True}
        if "enum" in node:
            node["enum"] = [*node["enum"], None]
    if "const" in node:
        node["enum"] = [node.pop("const")]
    return {key: _downgrade(value, schemas) for key, value in node.items()}
