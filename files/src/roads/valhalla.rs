//! The requests of Valhalla's HTTP API.

use serde::Deserialize;
use serde_json::{Value, json};

use super::fault::Fault;
use super::http::{Http, Refused};
use super::place::{self, Place};
use super::server::costing;

pub(super) const TABLE_SERVICE: &str = "sources_to_targets";

pub(super) fn refusal(body: &[u8]) -> Option<(Refused, String)> {
    #[derive(Deserialize)]
    struct Body {
        error_code: u32,
        error: String,
    }
    let Body { error_code, error } = serde_json::from_slice(body).ok()?;
    let kind = match error_code {
        // As in "Exceeded max locations: 2500.000000", which counts a table's pairs.
        150 => {
            let pairs = error.rsplit(' ').next().and_then(|number| number.parse::<f64>().ok());
            Refused::TooLarge(pairs.map(|pairs| (pairs as usize).isqrt()))
        }
        // Too far apart; in regions that are not joined; no road near; no path.
        154 | 170 | 171 | 441 | 442 => Refused::NoRoad,
        _ => Refused::Otherwise,
    };
    Some((kind, format!("{error} ({error_code})")))
}

fn locations(places: &[Place]) -> Value {
    places.iter().map(|place| place.degrees()).map(|[lat, lon]| json!({"lat": lat, "lon": lon})).collect()
}

/// Only the verbose answer says where on the roads each place was put.
pub(super) fn table_request(profile: &str, sources: &[Place], targets: &[Place]) -> String {
    let (sources, targets) = (locations(sources), locations(targets));
    json!({"sources": sources, "targets": targets, "costing": costing(profile), "verbose": true}).to_string()
}

/// The shape of each leg between these stops.
pub(super) fn legs(http: &Http, profile: &str, stops: &[Place]) -> Result<Vec<Vec<Place>>, Fault> {
    #[derive(Deserialize)]
    struct Body {
        trip: Trip,
    }
    #[derive(Deserialize)]
    struct Trip {
        legs: Vec<Leg>,
    }
    #[derive(Deserialize)]
    struct Leg {
        shape: String,
    }
    let request = json!({"locations": locations(stops), "costing": costing(profile), "directions_type": "none"});
    http.ask("route", Some(&request.to_string()), |body| {
        let Body { trip } = serde_json::from_slice(body).map_err(|error| error.to_string())?;
        if trip.legs.len() + 1 != stops.len() {
            return Err("legs are missing".into());
        }
        trip.legs.iter().map(|leg| place::decode(&leg.shape)).collect()
    })
}
