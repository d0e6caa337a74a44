import json

from jsonschema import Draft202012Validator

from tests.support.workers import ROOT


def schema(name):
    return json.loads((ROOT / "schemas" / f"{name}.json").read_text())


def validate(name, messages):
    Draft202012Validator.check_schema(schema(name))
    assert messages
    validator = Draft202012Validator(schema(name))
    for message in messages:
        validator.validate(message)
