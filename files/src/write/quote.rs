//! What each new order would add to a plan.

use std::io::{self, Write};

use super::numbers::Rounded;
use super::record::{Json, Record, lines};
use crate::{Input, JSON_VERSION};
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
    let record = |(client, quote): &(u32, Quote)| {
        let mut record = Record::default();
        record.put("id", Json(input.id(input.client_node(*client)))).put("fits", quote.refusal.is_none());
        if let Some(refusal) = quote.refusal {
            let message = refusal.message.with_names(input).to_string();
            record.put("reason", Json(refusal.reason.name())).put("message", Json(message.as_str()));
            return record;
        }
        record
            .put("cost", Json(quote.cost))
            .put("vehicle", Json(&input.vehicle_name(quote.vehicle_type, quote.vehicle)));
        record.put("idle", quote.route.is_none()).put("position", quote.position);
        let stops = quote.visit.iter().chain(&quote.delivery);
        record.items("stops", stops.map(|visit| super::json::stop(input, visit)));
        record
    };
    writeln!(out, "{{\n  \"version\": {JSON_VERSION},\n  \"name\": {},", Json(input.name()))?;
    writeln!(out, "  \"quotes\": {}\n}}", lines(quotes.iter().map(record), 2))
}
