//! The rules and units that stand under our own key at the top of the file.

use serde_json::{Map, Value as Json};

use super::parts::required;
use super::schema;
use crate::clock::Clock;
use crate::dataset::Dataset;
use crate::error::Result;
use crate::json::{fault, values};
use crate::origin::Units;
use crate::units::{DistanceUnit, TimeUnit, Unit};
use tourcut::table::{self, Kind, Value};
use tourcut::{Options, Rules};

/// Seconds from this many up are taken for timestamps.
const EPOCH_FROM: f64 = 1e8;

/// How the rest of the file is to be read.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    /// Whether the file states no rules, unlike one that tourcut wrote. It then means just what it does to VROOM.
    pub is_for_vroom: bool,
    /// Whether the rules say how coordinates give distances.
    pub has_metric: bool,
    /// Whether the end "any" means any depot. Otherwise it means what the rule route-ends says.
    pub ends_anywhere: bool,
    pub units: Units,
}

/// Sets the rules and the name.
pub(super) fn read(own: Option<&mut schema::Settings<'_>>, data: &mut Dataset) -> Result<Dialect> {
    let units = Units { time: Some(TimeUnit::Second), distance: Some(DistanceUnit::Metre) };
    let mut dialect = Dialect { is_for_vroom: true, has_metric: false, ends_anywhere: true, units };
    data.rules.allow_unserved = true;
    if let Some(own) = own {
        required(own.version, "tourcut", "version")?;
        // A file from `convert` has all of these, and may have left out route-ends at its default.
        let is_converted = own.name.is_some() && own.clock.is_some() && own.time_unit.and(own.distance_unit).is_some();
        dialect.ends_anywhere =
            own.rules.as_ref().is_none_or(|rules| !is_converted && !rules.contains_key("route-ends"));
        data.name = own.name.take();
        dialect.units.time = own.time_unit.map_or(units.time, |name| Unit::parse(name)?.time());
        dialect.units.distance = own.distance_unit.map_or(units.distance, |name| Unit::parse(name)?.distance());
        if let Some(rules) = &own.rules {
            (dialect.is_for_vroom, dialect.has_metric) = (false, rules.contains_key("metric"));
            // `convert` always states this rule, but for the releases in which every break was owed.
            data.rules.breaks_always_owed = is_converted && rules.contains_key("allow-unserved");
            set_rules(rules, &mut data.rules)?;
        }
    }
    data.rules.breaks_always_owed |= dialect.is_for_vroom;
    (data.sheet.time_unit, data.sheet.distance_unit) = (dialect.units.time, dialect.units.distance);
    Ok(dialect)
}

fn set_rules(stated: &Map<String, Json>, rules: &mut Rules) -> Result<()> {
    for (name, json) in stated {
        let place = format!("tourcut.rules.{name}");
        let entry = table::by_name(name).filter(|entry| entry.key > 100).ok_or_else(|| fault(&place, "is no rule"))?;
        let (value, must) = match (entry.kind, json) {
            (Kind::Choice(["no", "yes"]), &Json::Bool(on)) => (Some(Value::Int(on.into())), entry.range.into()),
            (Kind::Choice(names), _) => {
                let position = names.iter().position(|name| json == name);
                (position.map(|position| Value::Int(position as i64)), format!("one of {}", names.join(", ")))
            }
            (Kind::Int(..), _) => {
                let whole = values::whole(json).ok();
                (whole.map(|whole| Value::Int(whole.try_into().unwrap_or(i64::MAX))), entry.range.into())
            }
            _ => (json.as_f64().map(Value::Real), entry.range.into()),
        };
        if value.is_none_or(|value| entry.set(rules, &mut Options::default(), value).is_err()) {
            values::refuse(json, must).map_err(|text| fault(&place, text))?
        }
    }
    Ok(())
}

/// Sets the clock that the file states. Otherwise seconds count from a midnight, or from 1970 if they are many.
pub(super) fn set_clock(stated: Option<&Json>, data: &mut Dataset) {
    let day = match stated {
        Some(Json::Bool(is_shown)) => is_shown.then_some(None),
        Some(day) => Some(day.as_f64().map(|day| day as i64)),
        None if data.sheet.time_unit != Some(TimeUnit::Second) => None,
        None => data.opening_times().reduce(f64::max).map(|start| (start >= EPOCH_FROM).then_some(0)),
    };
    data.sheet.clock = day.zip(data.sheet.time_unit).map(|(day, unit)| Clock { unit, day, utc_offset: None });
}
