//! The `serve` command: the page, and the small web server behind it.
//!
//! The server is written on `std::net` so that every size and every wait has a limit. It keeps
//! nothing between requests: each one brings its own files.

mod api;
mod guard;
mod http;
mod routes;
mod slots;

use std::io::{IsTerminal, stdout};
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches, value_parser};
use recapture::{Error, Result};

use crate::help;
use crate::output::{complain, print};
use slots::Slots;

const USUAL_PORT: u16 = 8938;
const MAX_CONNECTIONS: usize = 128;
const MAX_JOBS: usize = 4;

/// What all requests share.
struct Server {
    is_loopback: bool,
    /// In bytes.
    max_upload: usize,
    time_limit: Duration,
    jobs: Slots,
}

/// The command's arguments and help.
pub(crate) fn command() -> clap::Command {
    let option = |name, value, help| Arg::new(name).long(name).value_name(value).help(help);
    let limit = |name, value, help, default, most| {
        option(name, value, help)
            .value_parser(value_parser!(u64).range(1..=most))
            .default_value(default)
    };
    clap::Command::new("serve")
        .about("Open the same tool in a browser, on this computer")
        .args([
            option(
                "port",
                "PORT",
                "The port, or 0 for any [default: 8938, or any if that is taken]",
            )
            .value_parser(value_parser!(u16)),
            option(
                "host",
                "ADDRESS",
                "The address to listen on; 0.0.0.0 lets in the whole network",
            )
            .value_parser(value_parser!(IpAddr))
            .default_value("127.0.0.1"),
            limit(
                "max-upload",
                "MB",
                "The most data in one request",
                "50",
                1_000,
            ),
            limit(
                "time-limit",
                "SECONDS",
                "The longest that one request may work",
                "120",
                86_400,
            ),
            Arg::new("no-open")
                .long("no-open")
                .action(ArgAction::SetTrue)
                .help("Do not open a browser"),
        ])
        .after_help(help::examples(&[
            "recapture serve",
            "recapture serve --port 8000 --no-open",
        ]))
}

/// Serves until the process is ended.
pub(crate) fn run(matches: &ArgMatches) -> Result<()> {
    let host = matches
        .get_one("host")
        .copied()
        .unwrap_or(IpAddr::V4(Ipv4Addr::LOCALHOST));
    let (listener, address) = listen(host, matches.get_one("port").copied())?;
    let limit = |name| matches.get_one::<u64>(name).copied().unwrap_or_default();
    let server = Server {
        is_loopback: host.is_loopback(),
        max_upload: limit("max-upload") as usize * 1_000_000,
        time_limit: Duration::from_secs(limit("time-limit")),
        jobs: Slots::new(MAX_JOBS),
    };
    let url = if host.is_unspecified() {
        format!("http://localhost:{}/", address.port())
    } else {
        format!("http://{address}/")
    };
    print(format!("The page is at {url}\nPress Ctrl+C to stop.\n").as_bytes())?;
    if !server.is_loopback {
        complain(
            "warning: anyone who can reach this computer can use the page, and its traffic is not encrypted",
        );
    }
    if !matches.get_flag("no-open") && stdout().is_terminal() {
        open_browser(url);
    }
    accept(&listener, &server)
}

fn listen(host: IpAddr, port: Option<u16>) -> Result<(TcpListener, SocketAddr)> {
    let wanted = SocketAddr::new(host, port.unwrap_or(USUAL_PORT));
    let listener = TcpListener::bind(wanted).or_else(|cause| match port {
        None => TcpListener::bind((host, 0)),
        Some(_) => Err(cause),
    });
    (listener.and_then(|listener| listener.local_addr().map(|address| (listener, address))))
        .map_err(|cause| {
            Error::usage(format!("the page cannot be served at {wanted}: {cause}"))
                .with_remedy("Choose another --port or --host, or leave them out.")
        })
}

/// Gives each connection a thread. One that finds no room is closed.
fn accept(listener: &TcpListener, server: &Server) -> ! {
    let connections = Slots::new(MAX_CONNECTIONS);
    thread::scope(|scope| {
        loop {
            let Ok((stream, _)) = listener.accept() else {
                // Most likely no more files can be opened, until some connection ends.
                thread::sleep(Duration::from_millis(50));
                continue;
            };
            if let Some(slot) = connections.take(Duration::from_secs(1)) {
                let _ = thread::Builder::new().spawn_scoped(scope, move || {
                    routes::converse(stream, server);
                    drop(slot);
                });
            }
        }
    })
}

/// If no browser opens, the address has been printed.
fn open_browser(url: String) {
    let opener = match std::env::consts::OS {
        "windows" => "explorer",
        "macos" => "open",
        _ => "xdg-open",
    };
    let mut command = Command::new(opener);
    command
        .arg(url)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    thread::spawn(move || command.status());
}
