//! Running a command for the page, within the server's limits.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use recapture::{Error, Monitor, words};
use recapture_io::front::{self, Answer, Call, MAX_CALL};
use serde_json::json;

use super::Server;
use super::http::{BAD_REQUEST, Connection, Head, Reply};

/// How long a request waits for its turn.
const PATIENCE: Duration = Duration::from_secs(5);

/// How often a job is looked in on.
const TICK: Duration = Duration::from_millis(50);

/// As much stack as the command has on its main thread.
const STACK: usize = 8 << 20;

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
    let call = Call::unpack(&body)
        .map_err(|fault| Reply::refusal(BAD_REQUEST, &format!("This is not a call: {fault}.")))?;
    drop(body);
    let monitor = Monitor::new();
    supervised(connection, server.time_limit, &monitor, || {
        work(call, &monitor, server)
    })
    .ok_or_else(|| {
        Reply::refusal(
            "500 Internal Server Error",
            "The work failed. This is a fault in recapture.",
        )
    })
}

fn too_large(server: &Server) -> String {
    let megabytes = server.max_upload / 1_000_000;
    format!(
        "The page takes at most {megabytes} MB of data. Use the command, or start the page with a larger --max-upload."
    )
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

fn work(call: Call, monitor: &Monitor, server: &Server) -> Reply {
    let limit = words::counted(server.time_limit.as_secs(), "second");
    let stopped = Error::usage(format!(
        "the work was stopped at the page's limit of {limit}"
    ))
    .with_remedy(
        "Ask for less, run the matching command, or start the page with a longer --time-limit.",
    );
    match call.answer(monitor, stopped) {
        Answer::View(view) => Reply::json(&view),
        Answer::File(bytes) => Reply::new("application/octet-stream", bytes),
        Answer::Refusal(error) => Reply::refusal("422 Unprocessable Content", &error.to_string()),
    }
}

/// The catalogue, with this server's limit on uploads.
pub(super) fn catalogue(server: &Server) -> Reply {
    let mut catalogue = front::catalogue();
    catalogue["upload"] = json!({"bytes": server.max_upload, "refusal": too_large(server)});
    Reply::json(&catalogue)
}
