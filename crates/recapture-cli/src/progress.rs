//! A progress bar for long work, on a terminal only.

use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use recapture::Monitor;

/// How often the bar is drawn. Work that is done sooner shows none.
const TICK: Duration = Duration::from_millis(200);

/// Runs `work` while a bar on standard error follows `monitor`.
pub(crate) fn shown<T>(monitor: &Monitor, work: impl FnOnce() -> T) -> T {
    if !stderr().is_terminal() {
        return work();
    }
    std::thread::scope(|scope| {
        let (_working, finished) = channel::<()>();
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {eta} left");
            let bar = ProgressBar::no_length()
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                if let (done, total @ 2..) = monitor.progress() {
                    bar.set_length(total);
                    bar.set_position(done);
                }
            }
            bar.finish_and_clear();
        });
        work()
    })
}
