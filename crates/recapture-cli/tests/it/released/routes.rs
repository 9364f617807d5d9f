//! The server still has its routes, and their JSON its shape. Its scripts are the page's own affair.

use serde_json::{Value, json};

use crate::serve::{Server, reply};

const POND: &str = "marked,caught,recaptured\n50,41,6\n";

/// Where `value` departs from `shape`: an object of the keys that it must have, a list of the one
/// shape of all its items, or the names of the types that it may be.
fn departures(path: &str, shape: &Value, value: &Value) -> Vec<String> {
    let kind = match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(_) => "list",
        Value::Object(_) => "object",
    };
    match (shape, value) {
        (Value::Object(shapes), Value::Object(values)) => (shapes.iter())
            .flat_map(|(key, shape)| match values.get(key) {
                Some(value) => departures(&format!("{path}.{key}"), shape, value),
                None => vec![format!("{path}.{key} is gone")],
            })
            .collect(),
        (Value::Array(shape), Value::Array(items)) => (items.iter().enumerate())
            .flat_map(|(at, item)| departures(&format!("{path}[{at}]"), &shape[0], item))
            .collect(),
        (Value::String(kinds), _) if kinds.split(" or ").any(|allowed| allowed == kind) => vec![],
        _ => vec![format!("{path} is {kind}, not {shape}")],
    }
}

#[track_caller]
fn assert_shape(value: &Value, shape: &Value) {
    assert_eq!(departures("", shape, value), [""; 0]);
}

#[test]
fn a_key_that_is_lost_or_changed_would_be_noticed() {
    let shape = json!({"rows": [{"name": "string or null", "size": "number"}]});
    let value = json!({"rows": [{"name": null, "size": 1, "more": 2}, {"size": "1"}]});
    assert_eq!(
        departures("", &shape, &value),
        [
            ".rows[1].name is gone",
            ".rows[1].size is string, not \"number\""
        ]
    );
}

#[test]
fn each_path_gives_its_type() {
    let server = Server::start(&[]);
    for (path, kind) in [
        ("/", "text/html"),
        ("/icon.svg", "image/svg+xml"),
        ("/page.css", "text/css"),
        ("/report.css", "text/css"),
        ("/font.ttf", "font/ttf"),
        ("/api/catalogue", "application/json"),
    ] {
        let reply = server.get(path);
        assert_eq!(reply.status, 200, "{path}");
        let header = format!("content-type: {kind}");
        assert!(reply.head.to_lowercase().contains(&header), "{path}");
    }
}

#[test]
fn the_catalogue_has_its_shape_and_its_entries() {
    let catalogue = Server::start(&[]).get("/api/catalogue").json();
    let forms = json!([{
        "name": "string",
        "title": "string or null",
        "settings": [{"name": "string", "value": "string or null", "help": "string", "choices": ["string"]}],
        "methods": [{"name": "string", "description": "string"}],
    }]);
    let shape = json!({
        "estimate": forms,
        "plan": forms,
        "simulate": forms,
        "presets": ["string"],
        "examples": [{"name": "string", "command": "string", "by": "string or null", "description": "string"}],
        "upload": {"bytes": "number", "refusal": "string"},
    });
    assert_shape(&catalogue, &shape);
    let designs = "petersen schnabel stratified closed removal lists open";
    for (list, names) in [
        ("estimate", "estimate"),
        ("estimate", designs),
        ("simulate", designs),
        ("plan", "petersen schnabel removal"),
        ("presets", "goldfish schnabel-1938 schaefer-petersen"),
        ("presets", "closed-methods lists-methods coverage"),
        ("examples", "goldfish ponds sunfish beans sockeye"),
        ("examples", "voles perch trout cases songbirds"),
    ] {
        for name in names.split(' ') {
            let mut entries = catalogue[list].as_array().unwrap().iter();
            let is_there = entries.any(|entry| {
                entry == name || entry["name"] == name && entry["settings"] != json!([])
            });
            assert!(is_there, "{list} has lost {name}");
        }
    }
}

#[test]
fn a_call_is_answered_in_its_shape() {
    let server = Server::start(&[]);
    let upload = |text: &str| {
        let files = json!([["pond.csv", text.len()]]);
        let call = json!({"command": "estimate", "options": {"level": "90"}, "files": files, "width": 600});
        server.view(&call, text)
    };
    let preview = json!({
        "columns": [{"name": "string", "reference": "string", "role": "string or null", "is_faulty": "boolean"}],
        "rows": [{"number": "number", "cells": ["string"], "is_faulty": "boolean"}],
        "length": "number", "width": "number", "roles": ["string"], "sheets": ["string"],
    });
    assert_shape(
        &upload(POND),
        &json!({"command": "string", "design": "string", "html": "string", "error": "null", "preview": preview}),
    );
    let error = json!({"message": "string", "remedy": "string or null"});
    assert_shape(
        &upload(&POND.replace("41", "many")),
        &json!({"command": "string", "design": "null", "html": "null", "error": error, "preview": preview}),
    );
    for call in [
        json!({"command": "simulate", "options": {"preset": "goldfish", "replicates": "5"}}),
        json!({"command": "plan", "options": {"design": "petersen", "population": "300", "precision": "50%"}}),
    ] {
        assert_shape(
            &server.view(&call, ""),
            &json!({"command": "string", "design": "null", "html": "string", "error": "null", "preview": "null"}),
        );
    }
}

#[test]
fn a_call_with_a_format_gives_that_file() {
    let server = Server::start(&[]);
    for (format, mark) in [
        ("json", "\"schema\": 1"),
        ("csv", "group,method,"),
        ("html", "<!doctype html>"),
        ("xlsx", "xl/workbook.xml"),
        ("svg", "<svg"),
        ("png", "PNG\r\n"),
    ] {
        let call = json!({"command": "estimate", "example": "goldfish", "format": format, "figure": "likelihood"});
        let file = reply(server.post("", &call, ""));
        assert_eq!(file.status, 200, "{format}: {}", file.body);
        assert!(file.body.contains(mark), "{format}");
    }
}
