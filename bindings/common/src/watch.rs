//! Work that the user can interrupt, and whose panic is only an error.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use recapture::{Error, ErrorKind, Monitor, Result};

use crate::Value;

/// How often the caller looks for an interrupt.
const TICK: Duration = Duration::from_millis(50);

/// How long cancelled work is waited for. Work that is blocked on a file is then left to end alone.
const GRACE: Duration = Duration::from_secs(2);

/// As much stack as the command's main thread has.
const STACK: usize = 8 << 20;

/// Runs `work` on a thread of its own, while this thread calls `poll`.
///
/// Gives a record with either the work's `value`, or an `error` with the fields `kind` (`data`,
/// `usage` or `internal`), `message`, `file`, `row` and `column`.
///
/// # Errors
///
/// The first error of `poll`, which cancels the work.
pub fn watch<E>(
    work: impl FnOnce(&Monitor) -> Result<Value> + Send + 'static,
    mut poll: impl FnMut() -> Result<(), E>,
) -> Result<Value, E> {
    let monitor = Monitor::new();
    let (sender, receiver) = channel();
    let watched = monitor.clone();
    let started = thread::Builder::new().stack_size(STACK).spawn(move || {
        let reply = match catch_unwind(AssertUnwindSafe(|| work(&watched))) {
            Ok(Ok(value)) => Value::record([("value", value)]),
            Ok(Err(error)) if error.kind() == ErrorKind::Usage => failure("usage", &error),
            Ok(Err(error)) => failure("data", &error),
            Err(panic) => fault(panic_message(&*panic)),
        };
        // After an interrupt nobody may be listening.
        let _ = sender.send(reply);
    });
    if let Err(cause) = started {
        let error = Error::data(format!("a thread could not be started: {cause}"));
        return Ok(failure("internal", &error));
    }
    loop {
        match receiver.recv_timeout(TICK) {
            Ok(reply) => return Ok(reply),
            Err(RecvTimeoutError::Disconnected) => return Ok(fault("the work gave no reply")),
            Err(RecvTimeoutError::Timeout) => poll().inspect_err(|_| {
                monitor.cancel();
                let _ = receiver.recv_timeout(GRACE);
            })?,
        }
    }
}

fn panic_message(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted
        .or(panic.downcast_ref::<&str>().copied())
        .unwrap_or("a panic")
}

fn fault(cause: &str) -> Value {
    let error = Error::data(format!("recapture has a bug: {cause}"))
        .with_remedy("Please report it, with the call that led to it.");
    failure("internal", &error)
}

fn failure(kind: &str, error: &Error) -> Value {
    let details = Value::record([
        ("kind", kind.into()),
        ("message", error.to_string().into()),
        ("file", Value::Text(error.file().map(str::to_owned))),
        ("row", Value::Number(error.row().map(|row| row as f64))),
        ("column", Value::Text(error.column().map(str::to_owned))),
    ]);
    Value::record([("error", details)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error() {
        let reply = watch::<()>(|_| panic!("{} legs", 5), || Ok(()));
        assert_eq!(reply, Ok(fault("5 legs")));
    }

    #[test]
    fn an_interrupt_cancels_the_work() {
        let (sender, ended) = channel();
        let endless = move |monitor: &Monitor| {
            while monitor.check().is_ok() {
                thread::sleep(TICK / 10);
            }
            sender.send("cancelled").unwrap();
            Err(Error::interrupted())
        };
        assert_eq!(watch(endless, || Err("Ctrl-C")), Err("Ctrl-C"));
        assert_eq!(ended.recv(), Ok("cancelled"));
    }
}
