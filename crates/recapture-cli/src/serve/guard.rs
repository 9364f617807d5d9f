//! Keeping other web sites out.
//!
//! A site can make a browser send requests here, which `Origin` gives away. It can also point its
//! own name at this computer, which `Host` gives away: so only addresses and `localhost` pass.

use std::net::IpAddr;

use super::http::{Head, Reply};

pub(super) fn check(head: &Head, is_loopback: bool) -> Result<(), Reply> {
    let host = head.header("host").unwrap_or_default();
    let sentence = if !is_ours(host, is_loopback) {
        "Open the page by the address that recapture serve printed."
    } else if head
        .header("origin")
        .is_some_and(|origin| origin.strip_prefix("http://") != Some(host))
    {
        "Requests from other sites are refused."
    } else {
        return Ok(());
    };
    Err(Reply::refusal("403 Forbidden", sentence))
}

/// Any port will do, since a tunnel may change it.
fn is_ours(host: &str, is_loopback: bool) -> bool {
    let with_port = host
        .rsplit_once(':')
        .filter(|(_, port)| port.parse::<u16>().is_ok());
    let name = with_port.map_or(host, |(name, _)| name);
    let address = name
        .trim_start_matches('[')
        .trim_end_matches(']')
        .parse::<IpAddr>();
    name.eq_ignore_ascii_case("localhost")
        || address.is_ok_and(|address| address.is_loopback() || !is_loopback)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_addresses_and_localhost_are_ours() {
        for host in [
            "localhost",
            "LOCALHOST:80",
            "127.0.0.1:8938",
            "[::1]:8938",
            "[::1]",
        ] {
            assert!(is_ours(host, true), "{host}");
        }
        for host in [
            "",
            "site.test",
            "localhost.site.test:80",
            "127.0.0.1.site.test",
            "localhost:x",
        ] {
            assert!(!is_ours(host, true) && !is_ours(host, false), "{host}");
        }
        assert!(is_ours("192.0.2.7:8938", false) && !is_ours("192.0.2.7:8938", true));
    }
}
