//! The servers that the user names, and which of them serves a profile.

use super::address::Address;
use super::fault::Fault;
use crate::error::{FileError, Result, fail, listed, quoted};

/// The program behind a server.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Engine {
    /// The Open Source Routing Machine. One server knows one profile.
    Osrm,
    /// Valhalla. One server knows every profile.
    Valhalla,
}

impl Engine {
    fn flag(self) -> &'static str {
        ["--osrm", "--valhalla"][self as usize]
    }
}

/// A routing server, for one profile or for all that have none of their own.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Server {
    pub engine: Engine,
    profile: Option<String>,
    pub address: Address,
}

impl Server {
    /// From `URL` or `PROFILE=URL`.
    pub fn parse(engine: Engine, text: &str) -> Result<Self> {
        let named = text.split_once('=').filter(|(profile, _)| !profile.contains([':', '?', '/']));
        let address = Address::parse(named.map_or(text, |(_, url)| url).trim());
        let address = address.map_err(|cause| FileError::new(None, format!("{}: {cause}", engine.flag())))?;
        Ok(Self { engine, profile: named.map(|(profile, _)| profile.trim().into()), address })
    }

    pub fn profile(&self) -> Option<&str> {
        self.profile.as_deref()
    }

    fn is_for(&self, profile: &str) -> bool {
        self.profile.as_ref().is_some_and(|own| own.to_lowercase() == profile.to_lowercase())
    }

    pub fn error(&self, fault: Fault) -> FileError {
        let (Fault::TooLarge(_, words) | Fault::NoRoad(words) | Fault::Passing(words) | Fault::Lasting(words)) = fault
        else {
            return FileError::of_roads("interrupted".into());
        };
        let profile = self.profile.as_ref().map(|name| format!(" for {}", quoted(name))).unwrap_or_default();
        let engine = ["OSRM", "Valhalla"][self.engine as usize];
        FileError::of_roads(format!("the {engine} server{profile} at {} {words}", self.address))
    }
}

/// Valhalla's name for a profile. A name that is not listed may be one of its own, such as `bus`.
pub(super) fn costing(profile: &str) -> String {
    let name = profile.to_lowercase();
    match name.as_str() {
        "car" | "van" | "driving" => "auto".into(),
        "bike" | "cycling" | "cargo bike" | "e-bike" | "ebike" => "bicycle".into(),
        "foot" | "walking" => "pedestrian".into(),
        "lorry" | "hgv" => "truck".into(),
        "scooter" | "moped" => "motor_scooter".into(),
        _ => name,
    }
}

/// Each profile's server. Unless there `may_be_spare` ones, a server that serves none is refused, as a likely slip.
pub(super) fn assign<'a>(servers: &'a [Server], profiles: &[&str], may_be_spare: bool) -> Result<Vec<&'a Server>> {
    let general = servers.iter().find(|server| server.profile.is_none());
    let of = |profile: &str| servers.iter().find(|server| server.is_for(profile)).or(general);
    let is_spare = |server: &&Server| !may_be_spare && !profiles.iter().any(|profile| of(profile) == Some(server));
    if let Some(server) = servers.iter().find(is_spare) {
        let (flag, listed) = (server.engine.flag(), listed(profiles.iter().map(|name| quoted(name))));
        match &server.profile {
            Some(name) if !profiles.iter().any(|profile| server.is_for(profile)) => {
                fail!(None, "{flag} names the profile {}, but the vehicles have {listed}", quoted(name))
            }
            _ => fail!(None, "{flag} names a server too many: each profile ({listed}) has another"),
        }
    }
    // OSRM answers for any profile's name with the one that it was built for, so a bike would drive as a car.
    let osrm = general.filter(|server| server.engine == Engine::Osrm);
    let mut sharing = profiles.iter().filter(|profile| osrm.is_some() && of(profile) == osrm);
    if let Some(first) = sharing.next()
        && let Some(other) = sharing.find(|other| costing(other) != costing(first))
    {
        let [first, other] = [first, other].map(|name| quoted(name));
        fail!(
            None,
            "an OSRM server knows one profile, and the vehicles have {first} and {other}; \
             name a server for each, as in --osrm {first}=URL --osrm {other}=URL"
        );
    }
    let lacking = |profile| FileError::new(None, format!("no server is named for the profile {}", quoted(profile)));
    profiles.iter().map(|profile| of(profile).ok_or_else(|| lacking(profile))).collect()
}
