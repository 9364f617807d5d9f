"""The published JSON Schema describes all that the command in $RECAPTURE writes."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

ROOT = Path(__file__).parents[2]
SCHEMA = json.loads((ROOT / "docs/results.schema.json").read_text())
STORED = sorted((ROOT / "crates/recapture-io/tests/it/stored").glob("*.json"))
CALLS = [
    "petersen examples/ponds.csv --by pond --area hectares --method all",
    "petersen --marked 50 --caught 40 --recaptured 0",
    "schnabel examples/sunfish.csv --method all --stress",
    "stratified examples/sockeye.csv",
    "closed examples/voles.csv --method all",
    "removal examples/trout.csv --by site",
    "lists examples/cases.csv",
    "open examples/songbirds.csv",
    "simulate --preset goldfish",
    "simulate --preset coverage --replicates 2",
    "plan petersen --population 1000 --precision 25%",
    "plan schnabel --population 1000 --precision 25%",
]


def closed(node):
    """The schema, refusing the keys that it does not list."""
    if not isinstance(node, dict):
        return node
    copy = {key: closed(value) for key, value in node.items()}
    is_record = "properties" in node and node.get("type") == "object"
    return copy | {"additionalProperties": False} if is_record else copy


def result(call):
    command = [os.environ["RECAPTURE"], *call.split(), "--format", "json"]
    return json.loads(subprocess.run(command, cwd=ROOT, check=True, capture_output=True).stdout)


def test_the_schema_is_one():
    Draft202012Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("call", CALLS)
def test_every_key_written_is_described(call):
    Draft202012Validator(closed(SCHEMA)).validate(result(call))


def test_stored_results_are_valid():
    assert STORED
    for path in STORED:
        Draft202012Validator(SCHEMA).validate(json.loads(path.read_text()))


def test_a_failed_row_without_its_reason_is_not_valid():
    analysis = result("petersen --marked 50 --caught 40 --recaptured 0 --method petersen")
    del analysis["results"][0]["estimates"][0]["reason"]
    assert not Draft202012Validator(SCHEMA).is_valid(analysis)
