//! The local web server, spoken to over its own socket. The page itself is tested in tests/browser.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

const POND: &str = "marked,caught,recaptured\n50,41,6\n";

/// A running `recapture serve`, in an empty folder.
pub struct Server {
    process: Child,
    address: String,
    folder: tempfile::TempDir,
}

pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Server {
    pub fn start(options: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut process = Command::new(env!("CARGO_BIN_EXE_recapture"))
            .args(["serve", "--port", "0"])
            .args(options)
            .current_dir(&folder)
            .env("TMPDIR", folder.path())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap())
            .read_line(&mut line)
            .unwrap();
        let address = line.split('/').nth(2).unwrap().to_owned();
        Self {
            process,
            address,
            folder,
        }
    }

    /// Sends `text`, in which `HOST` stands for the server's address.
    fn send(&self, text: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream
            .write_all(text.replace("HOST", &self.address).as_bytes())
            .unwrap();
        stream
    }

    pub fn get(&self, path: &str) -> Reply {
        reply(self.send(&format!("GET {path} HTTP/1.1\r\nHost: HOST\r\n\r\n")))
    }

    pub fn post(&self, headers: &str, call: &Value, files: &str) -> TcpStream {
        let body = format!("{call}\n{files}");
        let length = body.len();
        self.send(&format!("POST /api/run HTTP/1.1\r\nHost: HOST\r\n{headers}Content-Length: {length}\r\n\r\n{body}"))
    }

    pub fn view(&self, call: &Value, files: &str) -> Value {
        reply(self.post("", call, files)).json()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

impl Reply {
    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        serde_json::from_str(&self.body).unwrap()
    }
}

pub fn reply(mut stream: TcpStream) -> Reply {
    let mut bytes = Vec::new();
    stream.read_to_end(&mut bytes).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    let (head, body) = text.split_once("\r\n\r\n").unwrap();
    Reply {
        status: head[9..12].parse().unwrap(),
        head: head.to_owned(),
        body: body.to_owned(),
    }
}

fn upload(name: &str, contents: &str) -> Value {
    json!({"command": "estimate", "files": [[name, contents.len()]]})
}

/// Minutes of work.
fn long_job() -> Value {
    let options = json!({"design": "schnabel", "method": "bayes", "replicates": "1000000", "population": "5000,6000,7000", "samples": "8", "sample-size": "100"});
    json!({"command": "simulate", "options": options})
}

#[track_caller]
fn assert_holds(value: &Value, part: &str) {
    assert!(
        value.as_str().is_some_and(|text| text.contains(part)),
        "no {part:?} in {value}"
    );
}

#[test]
fn the_page_is_served_on_loopback_and_loads_nothing_from_elsewhere() {
    let server = Server::start(&[]);
    assert!(server.address.starts_with("127.0.0.1:"));
    let page = server.get("/");
    assert!(
        page.head
            .contains("Content-Security-Policy: default-src 'self';")
    );
    assert!(page.body.contains("<title>recapture</title>") && !page.body.contains("://"));
    let scripts =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/serve/page")).unwrap();
    for name in scripts.map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
        assert!(
            !name.ends_with(".js") || server.get(&format!("/{name}")).status == 200,
            "{name}"
        );
    }
}

#[test]
fn an_upload_gives_its_estimate_and_its_command_and_is_not_kept() {
    let server = Server::start(&[]);
    let mut call = upload("my pond.csv", POND);
    call["options"] = json!({"level": "90%"});
    let view = server.view(&call, POND);
    assert_holds(&view["html"], "Population: 305  (90% interval 196 to 742)");
    assert_eq!(
        view["command"],
        "recapture estimate \"my pond.csv\" --level 90%"
    );
    call["format"] = json!("html");
    assert!(
        reply(server.post("", &call, POND))
            .body
            .starts_with("<!doctype html>")
    );
    assert_eq!(std::fs::read_dir(&server.folder).unwrap().count(), 0);
}

#[test]
fn an_error_comes_with_its_cell_however_far_down() {
    let file = format!("caught,recaptured\n{}10,many\n", "10,0\n".repeat(500));
    let view = Server::start(&[]).view(&upload("long.csv", &file), &file);
    assert_holds(&view["error"]["message"], "row 502, column \"recaptured\"");
    let Value::Array(rows) = &view["preview"]["rows"] else {
        panic!("no rows in {view}");
    };
    assert!(rows.contains(&json!({"number": 502, "cells": ["10", "many"], "is_faulty": true})));
    assert_eq!(
        view["preview"]["columns"][1],
        json!({"name": "recaptured", "reference": "recaptured", "role": "recaptured", "is_faulty": true})
    );
}

#[test]
fn the_people_on_lists_are_not_named() {
    let file = "id,list\nAda Quill,clinic\nAda Quill,lab\nBo Reed,lab\nCy Tarn,clinic\n";
    let view = Server::start(&[]).view(&upload("cases.csv", file), file);
    assert_eq!(view["preview"]["rows"][0]["cells"][1], "clinic");
    assert!(!view.to_string().contains("Quill"));
}

#[test]
fn every_design_has_its_forms() {
    let catalogue = Server::start(&[]).get("/api/catalogue").json();
    let names = |list: &Value| -> Vec<String> {
        let items = list.as_array().unwrap().iter();
        items
            .map(|item| item["name"].as_str().unwrap().to_owned())
            .collect()
    };
    let designs: Vec<&str> = recapture::Design::ALL
        .iter()
        .map(|design| design.name())
        .collect();
    assert_eq!(names(&catalogue["estimate"])[1..], designs);
    assert_eq!(names(&catalogue["simulate"]), designs);
    for command in ["simulate", "plan"] {
        let two_samples = names(&catalogue[command][0]["settings"]);
        let has = |name: &str| two_samples.iter().any(|other| other == name);
        assert!(
            has("population") && has("marked") && !has("samples") && !has("threads"),
            "{two_samples:?}"
        );
    }
    assert_eq!(catalogue["presets"][0], "goldfish");
}

#[test]
fn another_host_or_origin_is_refused() {
    let server = Server::start(&[]);
    for host in ["Host: site.test\r\n", ""] {
        assert_eq!(
            reply(server.send(&format!("GET / HTTP/1.1\r\n{host}\r\n"))).status,
            403
        );
    }
    let from = |origin: &str| {
        reply(server.post(
            &format!("Origin: {origin}\r\n"),
            &upload("a.csv", POND),
            POND,
        ))
        .status
    };
    let origins = [
        "http://HOST",
        "http://site.test",
        "null",
        "http://HOST.site.test",
        "http://127.0.0.1:1",
    ];
    assert_eq!(origins.map(from), [200, 403, 403, 403, 403]);
}

#[test]
fn no_request_reaches_a_file() {
    let server = Server::start(&[]);
    let private = server.folder.path().join("private.csv");
    std::fs::write(&private, POND).unwrap();
    for path in [
        "/private.csv",
        "/../private.csv",
        "/%2e%2e/private.csv",
        private.to_str().unwrap(),
    ] {
        assert_eq!(server.get(path).status, 404, "{path}");
    }
    let view = server.view(&upload(private.to_str().unwrap(), ""), "");
    assert_holds(&view["error"]["message"], "empty");
    for option in ["output", "plot", "estimates"] {
        let call = json!({"command": "simulate", "options": {"preset": "goldfish", option: "written.csv"}});
        assert!(server.view(&call, "")["error"].is_object(), "{option}");
    }
    assert_eq!(std::fs::read_dir(&server.folder).unwrap().count(), 1);
}

#[test]
fn oversized_and_broken_requests_are_refused() {
    let server = Server::start(&["--max-upload", "1"]);
    let status = |rest: &str| {
        reply(server.send(&format!("POST /api/run HTTP/1.1\r\nHost: HOST\r\n{rest}"))).status
    };
    assert_eq!(status("Content-Length: 2000000\r\n\r\n"), 413);
    assert_eq!(status("Transfer-Encoding: chunked\r\n\r\n"), 411);
    assert_eq!(
        status(&format!("Cookie: {}\r\n\r\n", "x".repeat(40_000))),
        431
    );
    assert_eq!(status("Content-Length: 3\r\n\r\n{{{"), 400);
    assert_eq!(status("Host: site.test\r\n\r\n"), 400);
    assert_eq!(
        reply(server.post("", &upload("short.csv", POND), "marked")).status,
        400
    );
    let mut call = long_job();
    call["options"]["replicates"] = json!("2e6");
    assert_holds(
        &server.view(&call, "")["error"]["message"],
        "from 1 to 1,000,000",
    );
    assert_eq!(server.get("/").status, 200);
}

#[test]
fn a_long_job_stops_at_the_time_limit() {
    let view = Server::start(&["--time-limit", "1"]).view(&long_job(), "");
    assert_holds(&view["error"]["message"], "limit of 1 second");
}

#[test]
fn others_are_served_during_a_long_job_which_stops_when_its_client_leaves() {
    let server = Server::start(&["--time-limit", "86400"]);
    let (_stalled, long) = (server.send("GET / HT"), server.post("", &long_job(), ""));
    assert_holds(
        &server.view(&upload("a.csv", POND), POND)["html"],
        "Population: 305",
    );
    long.shutdown(Shutdown::Write).unwrap();
    assert_holds(&reply(long).json()["error"]["message"], "stopped");
}

#[test]
fn a_port_in_use_is_a_wrong_call() {
    let server = Server::start(&[]);
    let port = server.address.rsplit(':').next().unwrap();
    let second = Command::new(env!("CARGO_BIN_EXE_recapture"))
        .args(["serve", "--port", port])
        .output()
        .unwrap();
    assert_eq!(second.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&second.stderr).contains("Choose another --port"));
}
