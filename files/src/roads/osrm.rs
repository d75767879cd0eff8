//! The requests of OSRM's HTTP API, version 1.

use serde::Deserialize;

use super::fault::Fault;
use super::http::{Http, Refused};
use super::place::{self, Place};

pub(super) fn refusal(body: &[u8]) -> Option<(Refused, String)> {
    #[derive(Deserialize)]
    struct Body {
        code: String,
        #[serde(default)]
        message: String,
    }
    let Body { code, message } = serde_json::from_slice(body).ok()?;
    let kind = match code.as_str() {
        "Ok" => return None,
        "TooBig" => Refused::TooLarge(None),
        "NoSegment" | "NoRoute" | "NoTable" => Refused::NoRoad,
        _ => Refused::Otherwise,
    };
    Some((kind, format!("{message} ({code})")))
}

/// OSRM itself ignores the profile's name here, but services that run several servers go by it.
fn service<'a>(name: &str, profile: &str, places: impl Iterator<Item = &'a Place>) -> String {
    let is_plain = !profile.is_empty() && profile.bytes().all(|c| c.is_ascii_alphanumeric());
    let profile = if is_plain && profile != "car" { profile } else { "driving" };
    let pairs: Vec<_> = places.map(|place| place.degrees()).map(|[lat, lon]| format!("{lon:.6},{lat:.6}")).collect();
    format!("{name}/v1/{profile}/{}?generate_hints=false", pairs.join(";"))
}

pub(super) fn table_service(profile: &str, sources: &[Place], targets: &[Place]) -> String {
    let annotations = "annotations=duration,distance";
    // It wants two coordinates at least.
    if sources == targets && sources.len() > 1 {
        return format!("{}&{annotations}", service("table", profile, sources.iter()));
    }
    let [from, to] = [0..sources.len(), sources.len()..sources.len() + targets.len()]
        .map(|indices| indices.map(|index| index.to_string()).collect::<Vec<_>>().join(";"));
    let service = service("table", profile, sources.iter().chain(targets));
    format!("{service}&{annotations}&sources={from}&destinations={to}")
}

/// The shape of each leg between these stops.
pub(super) fn legs(http: &Http, profile: &str, stops: &[Place]) -> Result<Vec<Vec<Place>>, Fault> {
    #[derive(Deserialize)]
    struct Body {
        routes: Vec<Route>,
    }
    #[derive(Deserialize)]
    struct Route {
        legs: Vec<Leg>,
    }
    #[derive(Deserialize)]
    struct Leg {
        steps: Vec<Step>,
    }
    #[derive(Deserialize)]
    struct Step {
        geometry: String,
    }
    // The overview does not say where legs end. A vehicle may turn at a stop, as the table assumes.
    let options = "steps=true&overview=false&geometries=polyline6&continue_straight=false";
    http.ask(&format!("{}&{options}", service("route", profile, stops.iter())), None, |body| {
        let Body { routes } = serde_json::from_slice(body).map_err(|error| error.to_string())?;
        let route = routes.first().filter(|route| route.legs.len() + 1 == stops.len()).ok_or("legs are missing")?;
        let steps =
            |leg: &Leg| leg.steps.iter().map(|step| place::decode(&step.geometry)).collect::<Result<Vec<_>, _>>();
        route.legs.iter().map(|leg| Ok(steps(leg)?.concat())).collect()
    })
}
