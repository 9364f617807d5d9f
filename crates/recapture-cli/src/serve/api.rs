//! Running a command for the page, within the server's limits.
//!
//! The body of a request is a [`Call`] as one line of JSON, and then the bytes of its files.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use recapture::{Error, ErrorKind, Monitor, Options, Setting, words};
use recapture_io::{
    Command, Example, Format, Input, Request, Response, command_line, preview, report_body,
};
use serde::Deserialize;
use serde_json::{Value, json};

use super::Server;
use super::http::{BAD_REQUEST, Connection, Head, Reply};

/// The most bytes in a call's line of JSON.
const MAX_CALL: usize = 64 * 1024;
const MAX_REPLICATES: u64 = 1_000_000;

/// How long a request waits for its turn.
const PATIENCE: Duration = Duration::from_secs(5);

/// How often a job is looked in on.
const TICK: Duration = Duration::from_millis(50);

/// As much stack as the command has on its main thread.
const STACK: usize = 8 << 20;

/// A command, with the names that the command line uses.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Call {
    command: String,
    #[serde(default)]
    options: BTreeMap<String, String>,
    /// Names, which serve only in messages, and sizes.
    #[serde(default)]
    files: Vec<(String, usize)>,
    /// A built-in data set, in place of files.
    example: Option<String>,
    /// The extension of a file to download, in place of what the page shows.
    format: Option<String>,
    figure: Option<String>,
    /// The room for figures, in pixels.
    width: Option<u32>,
}

pub(super) fn run(
    head: &Head,
    connection: &mut Connection,
    server: &Server,
) -> Result<Reply, Reply> {
    let length: usize = (head
        .header("content-length")
        .and_then(|length| length.parse().ok()))
    .ok_or_else(|| Reply::refusal("411 Length Required", "The request must state its length."))?;
    if length > server.max_upload + MAX_CALL {
        return Err(Reply::refusal("413 Content Too Large", &too_large(server)));
    }
    // The turn comes before the body, so that only so many uploads are ever in memory.
    let _turn = (server.jobs.take(PATIENCE)).ok_or_else(|| {
        Reply::refusal(
            "503 Service Unavailable",
            "The server is busy. Try again in a moment.",
        )
    })?;
    let body = (connection.body(head, length))
        .map_err(|_| Reply::refusal(BAD_REQUEST, "The request did not arrive whole."))?;
    let (call, inputs) = unpack(&body)
        .map_err(|fault| Reply::refusal(BAD_REQUEST, &format!("This is not a call: {fault}.")))?;
    drop(body);
    let monitor = Monitor::new();
    supervised(connection, server.time_limit, &monitor, || {
        work(&call, inputs, &monitor, server)
    })
    .ok_or_else(|| {
        Reply::refusal(
            "500 Internal Server Error",
            "The work failed. This is a fault in recapture.",
        )
    })
}

pub(super) fn too_large(server: &Server) -> String {
    let megabytes = server.max_upload / 1_000_000;
    format!(
        "The page takes at most {megabytes} MB of data. Use the command, or start the page with a larger --max-upload."
    )
}

fn unpack(body: &[u8]) -> Result<(Call, Vec<Input>), String> {
    let mut parts = body.splitn(2, |&byte| byte == b'\n');
    let line = parts
        .next()
        .filter(|line| line.len() <= MAX_CALL)
        .ok_or("its first line is too long")?;
    let call: Call = serde_json::from_slice(line).map_err(|cause| cause.to_string())?;
    let (mut rest, mut inputs) = (parts.next().unwrap_or_default(), Vec::new());
    for (name, size) in &call.files {
        inputs.push(Input::bytes(
            name,
            rest.split_off(..*size).ok_or("a file is cut short")?,
        ));
    }
    if rest.is_empty() {
        Ok((call, inputs))
    } else {
        Err("it has bytes after its last file".to_owned())
    }
}

/// Runs `work`, and stops it when its time is up or its client has gone. `None` if it broke.
fn supervised(
    connection: &mut Connection,
    limit: Duration,
    monitor: &Monitor,
    work: impl FnOnce() -> Reply + Send,
) -> Option<Reply> {
    let (start, (working, finished)) = (Instant::now(), channel::<()>());
    thread::scope(|scope| {
        let worker = thread::Builder::new()
            .stack_size(STACK)
            .spawn_scoped(scope, move || {
                let _working = working;
                work()
            });
        while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            if start.elapsed() > limit || connection.is_abandoned() {
                monitor.cancel();
            }
        }
        worker.ok()?.join().ok()
    })
}

fn work(call: &Call, inputs: Vec<Input>, monitor: &Monitor, server: &Server) -> Reply {
    let request = request(call, inputs, monitor);
    let response = request
        .as_ref()
        .map_err(Error::clone)
        .and_then(recapture_io::run);
    let response = response.map_err(|error| match error.kind() {
        ErrorKind::Interrupted => {
            let limit = words::counted(server.time_limit.as_secs(), "second");
            Error::usage(format!("the work was stopped at the page's limit of {limit}"))
                .with_remedy("Ask for less, run the matching command, or start the page with a longer --time-limit.")
        }
        _ => error,
    });
    match &call.format {
        None => {
            let mut view = view(call, &response);
            let request = request.ok().filter(|_| monitor.check().is_ok());
            let fault = response.as_ref().err();
            view["preview"] = json!(request.and_then(|request| preview(&request, fault)));
            Reply::json(&view)
        }
        Some(extension) => (response
            .and_then(|response| download(&response, extension, call.figure.as_deref())))
        .unwrap_or_else(|error| Reply::refusal("422 Unprocessable Content", &error.to_string())),
    }
}

/// No request may name a file on this computer, say how many threads it gets, or ask a simulation
/// for a data file, whose size has no useful limit.
pub(super) fn is_offered(setting: &Setting) -> bool {
    !["threads", "data", "estimates"].contains(&setting.name) && setting.value != Some("FILE")
}

fn request(call: &Call, mut inputs: Vec<Input>, monitor: &Monitor) -> recapture::Result<Request> {
    inputs.extend(
        call.example
            .as_deref()
            .map(Example::named)
            .transpose()?
            .map(|example| example.input()),
    );
    let options = (call.options.iter()).fold(Options::new(), |options, (name, value)| {
        options.set(name, value)
    });
    options
        .whole("replicates", 1..=MAX_REPLICATES)
        .map_err(|error| error.with_remedy("The command takes more than the page does."))?;
    let mut request = inputs
        .into_iter()
        .fold(Request::new(&call.command), Request::input);
    let settings = Command::named(&call.command)?.settings;
    for (name, value) in options.iter() {
        if settings
            .iter()
            .any(|setting| setting.name == name && !is_offered(setting))
        {
            return Err(Error::usage(format!("the page does not take --{name}"))
                .with_remedy("Use the command for that."));
        }
        request = request.set(name, value);
    }
    Ok(request.monitor(monitor))
}

fn download(
    response: &Response,
    extension: &str,
    figure: Option<&str>,
) -> recapture::Result<Reply> {
    let bytes = match Format::of_path(Path::new(&format!("results.{extension}")))? {
        format @ (Format::Svg | Format::Png) => response.figure(figure, format)?,
        format => response.render(format)?,
    };
    Ok(Reply::new("application/octet-stream", bytes))
}

/// What the page shows. Bad data are an answer like any other, so their status is 200.
fn view(call: &Call, response: &recapture::Result<Response>) -> Value {
    let command = match &call.example {
        Some(name) => format!(
            "recapture example {name} | {}",
            command_line(&call.command, &["-"], &call.options)
        ),
        None => {
            let files: Vec<&str> = call.files.iter().map(|(name, _)| name.as_str()).collect();
            command_line(&call.command, &files, &call.options)
        }
    };
    let design = match response {
        Ok(Response::Analysis(analysis)) => Some(analysis.design),
        _ => None,
    };
    let error = |error: &Error| json!({"message": error.headline(), "remedy": error.remedy()});
    json!({
        "command": command,
        "design": design,
        "html": response.as_ref().ok().map(|response| report_body(response, call.width.unwrap_or(u32::MAX))),
        "error": response.as_ref().err().map(error),
    })
}
