//! One request to a server, with a time-out and retries.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use ureq::Agent;
use ureq::tls::{self, PemItem, RootCerts, TlsConfig};

use super::address::Address;
use super::fault::Fault;
use crate::error::Printable;

/// The pauses before the second and the third try.
const PAUSES: [Duration; 2] = [Duration::from_millis(500), Duration::from_secs(2)];
/// The longest pause that a server may ask for.
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
const CONNECTING: Duration = Duration::from_secs(10);
/// Several times the largest tile, in Valhalla's words.
const MOST_BYTES: u64 = 1 << 28;
const MOST_QUOTED: usize = 200;
/// How many requests are under way at a time.
pub(super) const AT_A_TIME: usize = 4;

/// How an engine words its refusals: from a body, the kind of fault and the words, unless the body is not the engine's.
pub(super) type Refusal = fn(&[u8]) -> Option<(Refused, String)>;

pub(super) enum Refused {
    TooLarge(Option<usize>),
    NoRoad,
    Otherwise,
}

pub(super) struct Http {
    agent: Agent,
    address: Address,
    timeout: Duration,
    refusal: Refusal,
    is_abandoned: AtomicBool,
}

impl Http {
    pub fn new(address: &Address, timeout: Duration, refusal: Refusal) -> Result<Self, Fault> {
        #[allow(deprecated, reason = "the other provider adds post-quantum keys, but takes minutes to build")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let mut tls = TlsConfig::builder().unversioned_rustls_crypto_provider(provider);
        if let Some(path) = std::env::var_os("SSL_CERT_FILE").filter(|path| address.is_https() && !path.is_empty()) {
            let unread = |error| Fault::Lasting(format!("can't be trusted, as SSL_CERT_FILE can't be read: {error}"));
            tls = tls.root_certs(roots(&std::fs::read(path).map_err(unread)?));
        }
        // Customers' places and keys go to the address that the user gave and to no other: no proxy, and no redirect.
        let config = Agent::config_builder()
            .proxy(None)
            .max_redirects(0)
            .http_status_as_error(false)
            .timeout_global(Some(timeout))
            .timeout_connect(Some(CONNECTING))
            .max_idle_connections_per_host(AT_A_TIME)
            .user_agent(concat!("tourcut/", env!("CARGO_PKG_VERSION")))
            .tls_config(tls.build());
        let (agent, address) = (config.build().new_agent(), address.clone());
        Ok(Self { agent, address, timeout, refusal, is_abandoned: AtomicBool::new(false) })
    }

    /// Nobody waits for answers any more, so no further request is sent.
    pub fn abandon(&self) {
        self.is_abandoned.store(true, Ordering::Relaxed);
    }

    /// Gets `service`, or posts `json` to it, until `read` can make sense of the answer.
    pub fn ask<T>(
        &self,
        service: &str,
        json: Option<&str>,
        read: impl Fn(&[u8]) -> Result<T, String>,
    ) -> Result<T, Fault> {
        let mut pauses = PAUSES.into_iter();
        while !self.is_abandoned.load(Ordering::Relaxed) {
            let mut wanted = Duration::ZERO;
            match (self.try_once(service, json, &read, &mut wanted), pauses.next()) {
                (Err(Fault::Passing(_)), Some(pause)) => std::thread::sleep(wanted.clamp(pause, LONGEST_PAUSE)),
                (Err(Fault::Passing(words)), None) => {
                    return Err(Fault::Lasting(format!("failed {} times; it {words}", PAUSES.len() + 1)));
                }
                (outcome, _) => return outcome,
            }
        }
        Err(Fault::Interrupted)
    }

    fn try_once<T>(
        &self,
        service: &str,
        json: Option<&str>,
        read: impl Fn(&[u8]) -> Result<T, String>,
        wanted_pause: &mut Duration,
    ) -> Result<T, Fault> {
        let url = self.address.of(service);
        let sent = match json {
            Some(json) => self.agent.post(&url).content_type("application/json").send(json),
            None => self.agent.get(&url).call(),
        };
        let mut response = sent.map_err(|error| self.unanswered(&error))?;
        let body = response.body_mut().with_config().limit(MOST_BYTES).read_to_vec();
        let (status, body) = (response.status(), body.map_err(|error| self.unanswered(&error))?);
        let seconds = response.headers().get("retry-after").and_then(|value| value.to_str().ok()?.parse().ok());
        *wanted_pause = Duration::from_secs(seconds.unwrap_or(0));
        let nonsense = match status.is_success().then(|| read(&body)) {
            Some(Ok(answer)) => return Ok(answer),
            Some(Err(cause)) => Some(cause),
            None => None,
        };
        let refusal = (self.refusal)(&body);
        if let (Some(cause), None) = (nonsense, &refusal) {
            let (cause, body) = (self.shown(&cause), self.shown(&String::from_utf8_lossy(&body)));
            return Err(Fault::Passing(format!("answered nonsense ({cause}): {body}")));
        }
        let (kind, words) = refusal.unwrap_or_else(|| (Refused::Otherwise, String::from_utf8_lossy(&body).into()));
        let words = format!("answered {status}: {}", self.shown(&words));
        Err(match (kind, status.as_u16()) {
            (Refused::TooLarge(limit), _) => Fault::TooLarge(limit, words),
            (Refused::NoRoad, _) => Fault::NoRoad(words),
            // A web server in front of the engine has limits of its own.
            (_, 413 | 414 | 431) => Fault::TooLarge(None, words),
            (_, 300..=399) => {
                Fault::Lasting(format!("answered {status}; no redirect is followed, so give the new address"))
            }
            (_, 408 | 429 | 500..) => Fault::Passing(words),
            _ => Fault::Lasting(words),
        })
    }

    fn unanswered(&self, error: &ureq::Error) -> Fault {
        Fault::Passing(match error {
            ureq::Error::Timeout(ureq::Timeout::Connect) => "took no connection: timed out".into(),
            ureq::Error::Timeout(_) => {
                format!("timed out after {} s; --server-timeout allows longer", self.timeout.as_secs_f64())
            }
            ureq::Error::Io(error) => format!("gave no answer: {}", self.shown(&error.to_string())),
            _ => format!("gave no answer: {}", self.shown(&error.to_string())),
        })
    }

    /// Others' words for a message: on one line, short, with no key, and harmless to a terminal.
    fn shown(&self, words: &str) -> String {
        let start: String = words.chars().take(50 * MOST_QUOTED).collect();
        let line = self.address.redact(&start.split_whitespace().collect::<Vec<_>>().join(" "));
        match line.char_indices().nth(MOST_QUOTED) {
            Some((end, _)) => format!("{}...", Printable(&line[..end])),
            None if line.is_empty() => "nothing".into(),
            None => Printable(&line).to_string(),
        }
    }
}

fn roots(pem: &[u8]) -> RootCerts {
    RootCerts::from(tls::parse_pem(pem).map_while(Result::ok).filter_map(|item| match item {
        PemItem::Certificate(certificate) => Some(certificate),
        _ => None,
    }))
}
