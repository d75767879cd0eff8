//! What each new order would add to a plan.

use std::io::{self, Write};

use serde::Serialize;

use super::json::{Refusal, document, stop};
use crate::Input;
use crate::json::object::Entries;
use crate::json::values::Name;
use crate::number::Rounded;
use crate::plan::schema::Stop;
use tourcut::{Quote, Visit};

/// A line for each client and its quote.
pub fn text(out: &mut dyn Write, input: &Input, quotes: &[(u32, Quote)]) -> io::Result<()> {
    let when = |visit: Visit| {
        input
            .sheet()
            .clock
            .map_or_else(|| Rounded(visit.start).to_string(), |clock| clock.show(visit.start).to_string())
    };
    for (client, quote) in quotes {
        let id = input.id(input.client_node(*client));
        if let Some(refusal) = quote.refusal {
            writeln!(out, "Order {id} does not fit: {}", refusal.message.with_names(input))?;
            continue;
        }
        let vehicle = input.vehicle_name(quote.vehicle_type, quote.vehicle);
        let idle = if quote.route.is_none() { ", idle so far" } else { "" };
        write!(out, "Order {id} adds {}: vehicle {vehicle}{idle}, stop {}", Rounded(quote.cost), quote.position + 1)?;
        quote.visit.map_or(Ok(()), |visit| write!(out, ", at {}", when(visit)))?;
        quote.delivery.map_or(Ok(()), |visit| write!(out, ", delivered at {}", when(visit)))?;
        writeln!(out)?;
    }
    Ok(())
}

/// The same for programs.
pub fn json(out: &mut dyn Write, input: &Input, quotes: &[(u32, Quote)]) -> io::Result<()> {
    #[derive(Serialize)]
    struct Offer {
        cost: f64,
        vehicle: Name,
        idle: bool,
        position: u64,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        stops: Vec<Stop>,
    }
    #[derive(Serialize)]
    struct Line {
        id: Name,
        fits: bool,
        #[serde(flatten)]
        refusal: Option<Refusal>,
        #[serde(flatten)]
        offer: Option<Offer>,
    }
    let line = |(client, quote): &(u32, Quote)| Line {
        id: input.json_id(input.client_node(*client)),
        fits: quote.refusal.is_none(),
        refusal: quote.refusal.map(|refusal| Refusal::new(input, &refusal)),
        offer: quote.refusal.is_none().then(|| Offer {
            cost: quote.cost,
            vehicle: input.vehicle_name(quote.vehicle_type, quote.vehicle),
            idle: quote.route.is_none(),
            position: quote.position as u64,
            stops: quote.visit.iter().chain(&quote.delivery).map(|visit| stop(input, visit, None)).collect(),
        }),
    };
    document(out, input, Entries(vec![("quotes".into(), quotes.iter().map(line).collect::<Vec<_>>())]), ())
}
