//! What each path gives. A path is only ever a key in these tables, never a file's name.

use std::net::TcpStream;

use super::http::{Connection, Head, Reply};
use super::{Server, api, guard};

const STYLE: &str = "text/css; charset=utf-8";

macro_rules! script {
    ($name:literal) => {
        (
            concat!("/", $name),
            "text/javascript; charset=utf-8",
            include_bytes!(concat!("page/", $name)),
        )
    };
}

/// The page's files: path, type and contents.
const FILES: &[(&str, &str, &[u8])] = &[
    (
        "/",
        "text/html; charset=utf-8",
        include_bytes!("page/index.html"),
    ),
    (
        "/icon.svg",
        "image/svg+xml",
        include_bytes!("page/icon.svg"),
    ),
    ("/page.css", STYLE, include_bytes!("page/page.css")),
    ("/report.css", STYLE, recapture_io::REPORT_STYLE.as_bytes()),
    ("/font.ttf", "font/ttf", recapture_io::FONT),
    script!("api.js"),
    script!("dom.js"),
    script!("estimate.js"),
    script!("form.js"),
    script!("inputs.js"),
    script!("lesson.js"),
    script!("main.js"),
    script!("pond.js"),
    script!("repeats.js"),
    script!("results.js"),
    script!("sheet.js"),
    script!("studies.js"),
];

/// Reads one request and answers it.
pub(super) fn converse(stream: TcpStream, server: &Server) {
    let mut connection = Connection::new(stream);
    let Some(head) = connection.head() else {
        return;
    };
    let has_body = !head.as_ref().is_ok_and(|head| head.method == "HEAD");
    let (Ok(reply) | Err(reply)) = head.and_then(|head| answer(&head, &mut connection, server));
    // A client that has gone needs no reply.
    let _ = connection.send(&reply, has_body);
}

fn answer(head: &Head, connection: &mut Connection, server: &Server) -> Result<Reply, Reply> {
    guard::check(head, server.is_loopback)?;
    let file = FILES.iter().find(|(path, ..)| *path == head.path);
    match (head.method.as_str(), head.path.as_str(), file) {
        ("GET" | "HEAD", _, Some(&(_, kind, contents))) => Ok(Reply::new(kind, contents)),
        ("GET" | "HEAD", "/api/catalogue", _) => Ok(api::catalogue(server)),
        ("POST", "/api/run", _) => api::run(head, connection, server),
        _ => Err(Reply::refusal("404 Not Found", "There is no such page.")),
    }
}
