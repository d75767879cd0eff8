//! Questions to one server about one profile, a few at a time, while the caller's thread stays free to stop.

use std::ops::ControlFlow;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::fault::Fault;
use super::http::{AT_A_TIME, Http};
use super::place::Place;
use super::server::{Engine, Server};
use super::{osrm, valhalla};
use crate::matrix::engines::{self, Answer};

/// Hears the share of the work that is done, at least ten times a second and on the caller's thread. It may stop it.
pub type Watch<'a> = &'a mut dyn FnMut(f64) -> ControlFlow<()>;

const GLANCE: Duration = Duration::from_millis(100);

/// What the threads that ask share.
pub(super) struct Service {
    http: Http,
    engine: Engine,
    profile: String,
}

impl Service {
    /// Metres and seconds from each source to each target.
    pub fn table(&self, sources: &[Place], targets: &[Place]) -> Result<Answer, Fault> {
        let read = |body: &[u8]| {
            let answer = engines::parse(body).map_err(|error| error.text)?;
            let (rows, columns) = (sources.len(), targets.len());
            let is_whole = [&answer.distances, &answer.durations].iter().all(|table| table.len() == rows * columns);
            match is_whole && answer.rows == rows {
                true => Ok(answer),
                false => Err(format!("{rows} by {columns} distances and durations were asked for")),
            }
        };
        match self.engine {
            Engine::Osrm => self.http.ask(&osrm::table_service(&self.profile, sources, targets), None, read),
            Engine::Valhalla => {
                let request = valhalla::table_request(&self.profile, sources, targets);
                self.http.ask(valhalla::TABLE_SERVICE, Some(&request), read)
            }
        }
    }

    /// The shape of each leg between these stops. One that no road joins is empty.
    pub fn legs(&self, stops: &[Place]) -> Result<Vec<Vec<Place>>, Fault> {
        let ask = if self.engine == Engine::Osrm { osrm::legs } else { valhalla::legs };
        match ask(&self.http, &self.profile, stops) {
            Err(Fault::TooLarge(..) | Fault::NoRoad(_)) if stops.len() > 2 => {
                let middle = stops.len() / 2;
                Ok([self.legs(&stops[..=middle])?, self.legs(&stops[middle..])?].concat())
            }
            Err(Fault::NoRoad(_)) => Ok(vec![Vec::new()]),
            outcome => outcome,
        }
    }
}

pub(super) struct Client(Arc<Service>);

impl Client {
    pub fn new(server: &Server, profile: &str, timeout: Duration) -> Result<Self, Fault> {
        let refusal = if server.engine == Engine::Osrm { osrm::refusal } else { valhalla::refusal };
        let http = Http::new(&server.address, timeout, refusal)?;
        Ok(Self(Arc::new(Service { http, engine: server.engine, profile: profile.into() })))
    }

    /// Hands each answer to `take`, with its question's number, in any order. It returns at the first fault or when
    /// `watch` says so, and does not wait for requests that are under way.
    pub fn ask_all<A: Send + 'static>(
        &self,
        questions: usize,
        ask: impl Fn(&Service, usize) -> Result<A, Fault> + Send + Sync + 'static,
        mut take: impl FnMut(usize, A),
        watch: Watch<'_>,
    ) -> Result<(), Fault> {
        let (shared, (sender, answers)) = (Arc::new((ask, Mutex::new(0..questions))), mpsc::sync_channel(AT_A_TIME));
        for _ in 0..questions.min(AT_A_TIME) {
            let (service, shared, sender) = (self.0.clone(), shared.clone(), sender.clone());
            let work = move || {
                let (ask, waiting) = &*shared;
                let next = || waiting.lock().ok()?.next();
                _ = std::iter::from_fn(next).try_for_each(|number| sender.send((number, ask(&service, number))).ok());
            };
            let unstarted = |error| Fault::Lasting(format!("could not be asked: {error}"));
            std::thread::Builder::new().spawn(work).map_err(unstarted)?;
        }
        drop(sender);
        let mut done = 0;
        while done < questions {
            if watch(done as f64 / questions as f64).is_break() {
                return Err(Fault::Interrupted);
            }
            match answers.recv_timeout(GLANCE) {
                Ok((number, answer)) => {
                    take(number, answer?);
                    done += 1;
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(Fault::Lasting("could not be asked".into())),
            }
        }
        Ok(())
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.0.http.abandon();
    }
}
