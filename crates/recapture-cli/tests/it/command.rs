//! What every command shares: formats, files, exit statuses and help.

use std::fs;
use std::process::{Command, Stdio};

use recapture_io::Example;
use serde_json::Value;

use crate::support::{BINARY, Folder, repository};

const GOLDFISH: &str = "recapture petersen --marked 50 --caught 41 --recaptured 6";

fn json(folder: &Folder, line: &str) -> Value {
    serde_json::from_str(&folder.output(&format!("{line} --format json"))).unwrap()
}

#[test]
fn every_example_is_recognised_as_its_design_and_has_its_copy() {
    let folder = Folder::new();
    for example in Example::ALL {
        let by = example
            .by
            .map(|column| format!("--by {column}"))
            .unwrap_or_default();
        let result = json(
            &folder,
            &format!(
                "recapture example {} | recapture estimate - {by}",
                example.name
            ),
        );
        assert_eq!(result["design"], example.command, "{}", example.name);
        let copy = repository().join(format!("examples/{}.csv", example.name));
        assert_eq!(fs::read_to_string(copy).unwrap(), example.csv);
    }
}

#[test]
fn the_tables_of_the_programme_are_printed_and_have_their_copies() {
    let folder = Folder::new();
    for name in ["river", "river-visits"] {
        let copy = repository().join(format!("examples/programme/{name}.csv"));
        let printed = folder.output(&format!("recapture example {name}"));
        assert_eq!(printed, fs::read_to_string(copy).unwrap());
    }
}

#[test]
fn every_command_has_examples_in_its_help_that_work() {
    let folder = Folder::new();
    for command in recapture_io::Command::all() {
        let help = folder.output(&format!("recapture {} --help", command.name));
        assert!(!command.examples.is_empty(), "{}", command.name);
        for example in command.examples {
            assert!(
                help.contains(example.split(" --").next().unwrap()),
                "{help}"
            );
            let is_long =
                example.starts_with("recapture simulate") && !example.contains(['|', '>']);
            folder.output(&format!(
                "{example}{}",
                if is_long { " --replicates 2" } else { "" }
            ));
        }
    }
}

#[test]
fn files_hold_what_is_printed() {
    let folder = Folder::new();
    folder.output(&format!("{GOLDFISH} --output a.json --output a.csv"));
    assert_eq!(
        folder.read("a.json"),
        folder.output(&format!("{GOLDFISH} --format json"))
    );
    let csv = folder.read("a.csv");
    assert_eq!(csv, folder.output(&format!("{GOLDFISH} --format csv")));
    assert!(
        csv.starts_with("group,method,") && csv.contains(",341.6666666666667,"),
        "{csv}"
    );
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::new();
    let run = folder
        .run("recapture estimate examples/sunfish.csv --output examples/../examples/sunfish.csv");
    assert_eq!(run.status, 2);
    assert!(
        run.stderr.contains("would be overwritten"),
        "{}",
        run.stderr
    );
    assert_eq!(
        folder.read("examples/sunfish.csv"),
        Example::named("sunfish").unwrap().csv
    );
}

#[test]
fn a_failed_run_leaves_an_old_output_alone() {
    let folder = Folder::new();
    folder.write("old.json", "old");
    assert_eq!(
        folder
            .run("recapture petersen --marked 5 --caught 20 --recaptured 7 -o old.json")
            .status,
        1
    );
    assert_eq!(folder.read("old.json"), "old");
}

#[test]
fn refusals_say_what_is_wrong_and_exit_with_its_kind() {
    let folder = Folder::new();
    folder.write("bad.csv", "caught,recaptured\n4,0\n30,9\n");
    let lines = [
        "recapture schnabel bad.csv",
        "recapture schnabel missing.csv",
        "recapture petersen --marked 50 --caught 4 --recaptured 7",
        "recapture petersen --marked 50 --caught 4",
        "recapture petersen --marked 50 --caught 41 --recaptured 6 --method chapmen",
        "recapture petersen --marked 50 --caught 41 --recaptured 6 --level 100",
        "recapture petersen --marked 50 --caught 41 --recaptured 6 --output a.pdf",
        "recapture estimate examples/goldfish.csv --terms 3",
        "recapture schnabel examples/sunfish.csv --prior a0=-1",
        "recapture example sunfsh",
    ];
    let transcript = lines.map(|line| {
        let run = folder.run(line);
        assert_eq!(run.stdout, "");
        format!("$ {line}\n{}exit {}\n", run.stderr, run.status)
    });
    insta::assert_snapshot!(transcript.join("\n"));
}

#[test]
fn an_impossible_group_is_reported_and_the_others_carry_on() {
    let folder = Folder::new();
    folder.write(
        "sites.csv",
        "site,marked,caught,recaptured\nA,50,41,6\nB,5,20,7\nC,50,40,10\n",
    );
    let run = folder.run("recapture estimate sites.csv --by site --format json");
    let result: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(run.status, 0);
    assert!(run.stderr.contains("B: sites.csv, row 3"), "{}", run.stderr);
    assert_eq!(
        result["results"][1]["estimates"][0]["status"],
        "not-estimable"
    );
    assert_eq!(result["results"][2]["estimates"][1]["estimate"], 200.0);
    assert_eq!(result["total"]["warnings"][0]["code"], "partial-total");
}

#[test]
fn an_area_gives_densities() {
    let result = json(
        &Folder::new(),
        &format!("{GOLDFISH} --method chapman --area 2"),
    );
    let density = &result["results"][0]["estimates"][1];
    assert_eq!(density["quantity"], "density");
    assert_eq!(
        [&density["estimate"], &density["lower"], &density["upper"]],
        [152.5, 91.0, 436.0]
    );
}

#[test]
fn a_seed_gives_the_same_numbers_on_any_threads() {
    let folder = Folder::new();
    let run = |options: &str| {
        json(
            &folder,
            &format!("recapture schnabel examples/sunfish.csv --method ratio {options}"),
        )
    };
    assert_eq!(run("--seed 5 --threads 1"), run("--seed 5 --threads 3"));
    assert_ne!(run("--seed 5")["results"], run("--seed 6")["results"]);
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(
            Folder::new()
                .output(&format!("recapture completions {shell}"))
                .contains("recaptured")
        );
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Command::new(BINARY)
        .args(["example", "sunfish"])
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
