//! Files that a release wrote or read, which every later release must open whole.

use std::fs;
use std::path::{Path, PathBuf};

use recapture_io::{Format, Input, Request, Response, run};
use serde_json::Value;

fn files(extension: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/it/stored");
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let paths: Vec<PathBuf> = paths
        .filter(|path| path.extension().unwrap() == extension)
        .collect();
    assert!(!paths.is_empty());
    paths
}

/// Later releases may add keys, and must keep every one that was stored.
#[track_caller]
fn assert_kept(stored: &Value, read: &Value, place: &str) {
    match (stored, read) {
        (Value::Object(stored), Value::Object(read)) => {
            for (key, value) in stored {
                let kept = read
                    .get(key)
                    .unwrap_or_else(|| panic!("{place}.{key} is lost"));
                assert_kept(value, kept, &format!("{place}.{key}"));
            }
        }
        (Value::Array(stored), Value::Array(read)) => {
            assert_eq!(stored.len(), read.len(), "{place}");
            for (value, kept) in stored.iter().zip(read) {
                assert_kept(value, kept, place);
            }
        }
        _ => assert_eq!(stored, read, "{place}"),
    }
}

#[test]
fn stored_results_open_whole_and_can_be_shown() {
    for path in files("json") {
        let text = fs::read_to_string(&path).unwrap();
        let response = Response::from_json(&text).unwrap();
        let again = response.render(Format::Json).unwrap();
        assert_kept(
            &serde_json::from_str(&text).unwrap(),
            &serde_json::from_slice(&again).unwrap(),
            &path.display().to_string(),
        );
        for format in [
            Format::Text,
            Format::DetailedText,
            Format::Csv,
            Format::Html,
        ] {
            let shown = response.render(format);
            assert!(
                shown.as_ref().is_ok_and(|bytes| !bytes.is_empty()),
                "{} as {format:?}: {shown:?}",
                path.display()
            );
        }
    }
}

/// A figure finds its table by name, so a renamed table would quietly leave old results without it.
#[test]
fn stored_results_keep_their_figures() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/it/stored");
    for (name, figures) in [
        ("petersen", "likelihood methods"),
        ("schnabel", "marked-share running likelihood methods"),
        ("stratified", "recoveries strata methods"),
        ("closed", "frequencies methods"),
        ("removal", "groups depletion likelihood methods"),
        ("lists", "overlaps posterior methods"),
        ("open", "size survival"),
        ("plan", "precision guess"),
        (
            "scenario",
            "boxes histogram versus versus-mean versus-sd bias sd rmse coverage",
        ),
    ] {
        let text = fs::read_to_string(folder.join(format!("1-{name}.json"))).unwrap();
        let response = Response::from_json(&text).unwrap();
        for figure in figures.split(' ') {
            let drawn = response.figure(Some(figure), Format::Svg);
            assert!(drawn.is_ok(), "{name}, {figure}: {drawn:?}");
        }
    }
}

#[test]
fn stored_scenarios_give_the_rows_that_they_gave() {
    let rows = |response: Response| {
        let Response::Simulation(simulation) = response else {
            panic!("not a simulation")
        };
        let rows = simulation.results.into_iter();
        Vec::from_iter(rows.map(|row| (row.scenario, row.method, row.truth)))
    };
    for path in files("toml") {
        let now = run(&Request::new("simulate").input(Input::path(&path))).unwrap();
        let then = fs::read_to_string(path.with_extension("json")).unwrap();
        assert_eq!(rows(now), rows(Response::from_json(&then).unwrap()));
    }
}

#[test]
fn a_result_in_a_later_format_is_refused_by_name() {
    let error = Response::from_json(r#"{"schema": 2, "results": []}"#).unwrap_err();
    assert!(error.message().contains("format 2, from a later release"));
}
