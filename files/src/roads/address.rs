//! A server's address. Its user, path and query may hold keys, so only the rest is ever shown.

use std::fmt::{self, Debug, Display, Formatter};

use ureq::http::Uri;

/// A word that shares this many letters with a key is hidden. OSRM quotes six letters of a path that it refuses.
const SHARED_LETTERS: usize = 4;

#[derive(Clone, PartialEq)]
pub(super) struct Address {
    /// The scheme, the host and the port.
    shown: String,
    /// All before the query, with no slash at the end.
    base: String,
    query: String,
    /// The words of the user, the path and the query's values, in lower case.
    keys: Vec<String>,
}

impl Address {
    /// The error does not quote the text.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let malformed = "the address is malformed; write special characters in it as %23, %2F and so on";
        let scheme = text.split_once("://").map(|(scheme, _)| scheme.to_lowercase());
        let Some(scheme) = scheme.filter(|scheme| scheme == "http" || scheme == "https") else {
            return Err("the address must start with http:// or https://, as in http://localhost:5000");
        };
        let uri: Uri = text.parse().map_err(|_| malformed)?;
        let authority = uri.authority().ok_or(malformed)?;
        let (user, host) = authority.as_str().rsplit_once('@').unwrap_or(("", authority.as_str()));
        let (path, query) = (uri.path().trim_end_matches('/'), uri.query().unwrap_or_default());
        // A slash or a question mark in a password would make the user pass for the host.
        let has_bad_port = host != authority.host() && authority.port_u16().is_none();
        let has_late_at = user.is_empty() && text.contains('@');
        if authority.host().is_empty() || has_bad_port || has_late_at || text.contains('#') {
            return Err(malformed);
        }
        let values = query.split('&').map(|pair| pair.split_once('=').map_or(pair, |(_, value)| value));
        let words = values.chain([user, path]).flat_map(|part| part.split(is_separator));
        Ok(Self {
            shown: format!("{scheme}://{host}"),
            base: format!("{scheme}://{authority}{path}"),
            query: query.into(),
            keys: words.filter(|word| !word.is_empty()).map(str::to_lowercase).collect(),
        })
    }

    pub fn is_https(&self) -> bool {
        self.base.starts_with("https")
    }

    /// The whole address of a service, which may have a query of its own.
    pub fn of(&self, service: &str) -> String {
        match self.query.as_str() {
            "" => format!("{}/{service}", self.base),
            query => format!("{}/{service}{}{query}", self.base, if service.contains('?') { '&' } else { '?' }),
        }
    }

    /// What a server said, without the words that repeat a key or a part of one.
    pub fn redact(&self, text: &str) -> String {
        let repeats = |word: &str, key: &String| {
            word == key || word.as_bytes().windows(SHARED_LETTERS).any(|run| contains(key.as_bytes(), run))
        };
        let (mut shown, mut last) = (String::new(), String::new());
        for piece in text.split_inclusive(is_separator) {
            let word = piece.trim_end_matches(is_separator);
            let lower = word.to_lowercase();
            // A user and a password travel in Base64, after this word.
            let is_key = last == "basic" || self.keys.iter().any(|key| repeats(&lower, key));
            shown.extend([if is_key { "***" } else { word }, &piece[word.len()..]]);
            last = lower;
        }
        shown
    }
}

fn is_separator(c: char) -> bool {
    !c.is_alphanumeric()
}

fn contains(text: &[u8], run: &[u8]) -> bool {
    text.windows(run.len()).any(|other| other == run)
}

impl Display for Address {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.shown)
    }
}

impl Debug for Address {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
