//! As much of HTTP/1.1 as a browser needs: one request and one reply on each connection.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

/// The most bytes in a request's first line and headers. Other programs' cookies count too.
const MAX_HEAD: u64 = 32 * 1024;

/// How long a client may take over the head, and over the body or the reply.
const HEAD_TIME: Duration = Duration::from_secs(10);
const BODY_TIME: Duration = Duration::from_secs(60);

/// The page may load nothing from elsewhere, run no inline script, and stand in no frame.
const HEADERS: &str = "Content-Security-Policy: default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'\r\n\
    X-Content-Type-Options: nosniff\r\nCross-Origin-Resource-Policy: same-origin\r\n\
    Cache-Control: no-store\r\nConnection: close\r\n";

pub(super) const OK: &str = "200 OK";
pub(super) const BAD_REQUEST: &str = "400 Bad Request";

pub(super) struct Reply {
    pub status: &'static str,
    pub kind: &'static str,
    pub body: Cow<'static, [u8]>,
}

impl Reply {
    pub fn new(kind: &'static str, body: impl Into<Cow<'static, [u8]>>) -> Self {
        Self {
            status: OK,
            kind,
            body: body.into(),
        }
    }

    pub fn json(value: &serde_json::Value) -> Self {
        Self::new("application/json", value.to_string().into_bytes())
    }

    /// A refusal, in a sentence that the page can show.
    pub fn refusal(status: &'static str, sentence: &str) -> Self {
        Self {
            status,
            ..Self::new(
                "text/plain; charset=utf-8",
                format!("{sentence}\n").into_bytes(),
            )
        }
    }
}

/// A request's first line and headers.
pub(super) struct Head {
    pub method: String,
    /// Without any query.
    pub path: String,
    headers: Vec<(String, String)>,
}

impl Head {
    fn parse(text: &str) -> Option<Self> {
        let mut lines = text.lines();
        let [method, target, "HTTP/1.1" | "HTTP/1.0"] =
            lines.next()?.split(' ').collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let header = |line: &str| {
            let (name, value) = line.split_once(':')?;
            Some((name.to_ascii_lowercase(), value.trim().to_owned()))
        };
        let head = Self {
            method: method.to_owned(),
            path: target.split('?').next()?.to_owned(),
            headers: lines
                .take_while(|line| !line.is_empty())
                .map(header)
                .collect::<Option<_>>()?,
        };
        let is_repeated = |name: &&str| {
            head.headers
                .iter()
                .filter(|(other, _)| other == name)
                .count()
                > 1
        };
        (!["host", "origin", "content-length"].iter().any(is_repeated)).then_some(head)
    }

    /// The header of that name, which is in lower case.
    pub fn header(&self, name: &str) -> Option<&str> {
        let found = self.headers.iter().find(|(other, _)| other == name);
        found.map(|(_, value)| value.as_str())
    }
}

/// A socket whose reads and writes must all end by a deadline, however slowly the bytes come.
struct Timed {
    stream: TcpStream,
    deadline: Instant,
}

impl Timed {
    fn time_left(&self) -> io::Result<Option<Duration>> {
        let left = self.deadline.checked_duration_since(Instant::now());
        left.map(Some).ok_or(io::ErrorKind::TimedOut.into())
    }
}

impl Read for Timed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.set_read_timeout(self.time_left()?)?;
        self.stream.read(buffer)
    }
}

impl Write for Timed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.set_write_timeout(self.time_left()?)?;
        self.stream.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

pub(super) struct Connection(BufReader<Timed>);

impl Connection {
    pub fn new(stream: TcpStream) -> Self {
        let _ = stream.set_nodelay(true);
        let deadline = Instant::now() + HEAD_TIME;
        Self(BufReader::new(Timed { stream, deadline }))
    }

    fn allow(&mut self, time: Duration) -> &mut Timed {
        let socket = self.0.get_mut();
        socket.deadline = Instant::now() + time;
        socket
    }

    /// The head of the request; `None` if none came, as browsers open connections in advance.
    pub fn head(&mut self) -> Option<Result<Head, Reply>> {
        let (mut bytes, mut limited) = (Vec::new(), self.0.by_ref().take(MAX_HEAD));
        while !bytes.ends_with(b"\r\n\r\n") && !bytes.ends_with(b"\n\n") {
            if limited.read_until(b'\n', &mut bytes).ok()? == 0 {
                let refusal = Reply::refusal(
                    "431 Request Header Fields Too Large",
                    "The request's headers are too long.",
                );
                return (limited.limit() == 0).then_some(Err(refusal));
            }
        }
        let head = Head::parse(&String::from_utf8_lossy(&bytes));
        Some(head.ok_or_else(|| Reply::refusal(BAD_REQUEST, "This is not an HTTP request.")))
    }

    pub fn body(&mut self, head: &Head, length: usize) -> io::Result<Vec<u8>> {
        let socket = self.allow(BODY_TIME);
        if head.header("expect").is_some() {
            socket.write_all(b"HTTP/1.1 100 Continue\r\n\r\n")?;
        }
        let mut body = vec![0; length];
        self.0.read_exact(&mut body).map(|()| body)
    }

    /// Whether the client has hung up, as a browser does when it no longer wants the reply.
    pub fn is_abandoned(&mut self) -> bool {
        match self.allow(Duration::from_millis(1)).read(&mut [0]) {
            Ok(count) => count == 0,
            Err(cause) => !matches!(
                cause.kind(),
                io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut | io::ErrorKind::Interrupted
            ),
        }
    }

    pub fn send(mut self, reply: &Reply, has_body: bool) -> io::Result<()> {
        let (status, kind, length) = (reply.status, reply.kind, reply.body.len());
        let head = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {kind}\r\nContent-Length: {length}\r\n{HEADERS}\r\n"
        );
        let socket = self.allow(BODY_TIME);
        socket.write_all(head.as_bytes())?;
        socket.write_all(if has_body { &reply.body } else { &[] })?;
        socket.stream.shutdown(Shutdown::Write)?;
        // Closing on unread bytes would reset the connection, and the client would lose a refusal.
        io::copy(self.allow(Duration::from_secs(2)), &mut io::sink()).map(drop)
    }
}
