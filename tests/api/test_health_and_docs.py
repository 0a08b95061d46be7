"""The health check, the OpenAPI document and Swagger UI."""

import re
from pathlib import Path

import yaml

from scamshield.api.errors import Code
from scamshield.settings import Settings
from tests.api.support import BATCH, ENGAGE, HEALTH, SESSION, sql

DOCS = Path(__file__).parents[2] / "docs"


def test_tc_4_2_1_services_that_are_not_in_use_do_not_degrade_health(api):
    response = api.get(HEALTH)

    body = response.json()
    assert (response.status_code, body["status"]) == (200, "healthy")
    assert body["dependencies"] == {
        "groq_api": "offline",
        "postgres": "offline",
        "redis": "offline",
        "models_loaded": True,
    }
    assert body["backends"]["database"] == "sqlite"
    assert re.fullmatch(r"\d+\.\d+\.\d+", body["version"])
    assert body["timestamp"] == "2026-03-01T09:30:00.000Z"
    assert isinstance(body["uptime_seconds"], int)


def test_tc_4_2_3_a_database_that_does_not_answer_is_unhealthy(api, data_dir):
    sql(data_dir, "ALTER TABLE encryption RENAME TO gone")

    response = api.get(HEALTH)

    assert (response.status_code, response.json()["status"]) == (503, "unhealthy")


def test_the_openapi_document_describes_the_routes_in_the_3_0_dialect(api):
    text = api.get("/openapi.yaml").text
    document = yaml.safe_load(text)

    assert document == api.get("/openapi.json").json()
    assert document["openapi"] == "3.0.3"
    assert set(document["paths"]) >= {ENGAGE, BATCH, SESSION + "{session_id}", HEALTH}
    engage = document["paths"][ENGAGE]["post"]
    assert list(engage["security"]) == [{"bearer": []}, {"apiKey": []}]
    assert set(engage["responses"]) == {
        "200",
        "400",
        "401",
        "410",
        "413",
        "429",
        "500",
        "502",
        "503",
    }
    schemas = document["components"]["schemas"]
    assert schemas["EngageRequest"]["required"] == ["message"]
    assert schemas["EngageRequest"]["properties"]["message"]["maxLength"] == 5000
    assert set(re.findall(r"#/components/schemas/(\w+)", text)) <= set(schemas)
    assert not re.search(r"const:|type: 'null'|\$defs", text)


def test_swagger_ui_is_served_from_this_host_alone(api):
    del api.headers["x-api-key"]
    page = api.get("/").text

    assets = re.findall(r'(?:src|href)="([^"]+)"', page)

    assert "SwaggerUIBundle" in page
    assert "://" not in page
    assert {api.get(asset).status_code for asset in assets} == {200}


def test_the_manual_lists_exactly_the_error_codes():
    listed = re.findall(r"^\| (\d{3}) \| `(\w+)`", (DOCS / "api.md").read_text("utf-8"), re.M)

    assert listed == [(str(code.status), name) for name, code in Code.__members__.items()]


def test_the_manual_lists_exactly_the_settings():
    cells = re.findall(r"^\| (`.+?`) \|", (DOCS / "configuration.md").read_text("utf-8"), re.M)
    listed = re.findall(r"[A-Z_]+", " ".join(cells))

    assert sorted(listed) == sorted(name.upper() for name in Settings.model_fields)
