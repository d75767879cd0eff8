//! What stands under our own key at the top of the file: the rules, units, names and depots.

use super::fields::{self, Site, extension};
use crate::dataset::UNLIMITED;
use crate::error::Result;
use crate::origin::{Units, VERSION};
use crate::tree::{self as json, Field, Object, fault};
use crate::{DistanceUnit, TimeUnit};
use tourcut::table::{self, Kind, Value};
use tourcut::{Options, Rules};

pub(super) struct Depot {
    pub name: Option<String>,
    pub site: Site,
    pub window: Option<[f64; 2]>,
    pub vehicles: u32,
}

pub(super) struct Settings {
    /// Whether the file states the rules, as one that tourcut wrote does. It need not then meet VROOM's own demands.
    pub has_rules: bool,
    /// Whether those say how coordinates give distances.
    pub has_metric: bool,
    pub rules: Rules,
    pub name: Option<String>,
    pub units: Units,
    /// Whether times count from a midnight, and if so from that of which day after 1970-01-01.
    pub clock: Option<Option<Option<i64>>>,
    pub unit_demands: bool,
    pub skills: Vec<(u32, String)>,
    pub loads: Vec<String>,
    pub depots: Vec<Depot>,
}

pub(super) fn read(top: &mut Object) -> Result<Settings> {
    let given = top.has(crate::origin::KEY);
    let mut own = extension(top)?;
    match if given { own.required("version", Field::id)? } else { VERSION } {
        VERSION => {}
        other => {
            let text = format!("is {other}, but this tourcut reads version {VERSION}");
            return Err(fault(&own.place_of("version"), text));
        }
    }
    let (has_rules, rules) = (own.has("rules"), own.or_default("rules", Field::object)?);
    let times = [TimeUnit::Second, TimeUnit::Minute, TimeUnit::Hour].map(|unit| (unit.symbol(), unit));
    let distances =
        [DistanceUnit::Metre, DistanceUnit::Kilometre, DistanceUnit::Mile].map(|unit| (unit.symbol(), unit));
    let settings = Settings {
        has_rules,
        has_metric: rules.has("metric"),
        rules: read_rules(rules)?,
        name: own.optional("name", Field::text)?,
        units: Units {
            time: own.optional("time_unit", |field| unit(field, times))?.unwrap_or(Some(TimeUnit::Second)),
            distance: own
                .optional("distance_unit", |field| unit(field, distances))?
                .unwrap_or(Some(DistanceUnit::Metre)),
        },
        clock: own.optional("clock", clock)?,
        unit_demands: own.or_default("unit_demands", Field::switch)?,
        skills: own.or_default("skills", Field::object)?.entries().map(skill).collect::<Result<_>>()?,
        loads: own.or_default("loads", |names| names.each(Field::text))?,
        depots: own.or_default("depots", |depots| depots.each(depot))?,
    };
    own.finish()?;
    Ok(settings)
}

fn unit<T: Copy>(field: Field, units: [(&str, T); 3]) -> Result<Option<T>> {
    let name = if let json::Value::Text(name) = &field.value { name.as_str() } else { "" };
    match units.iter().find(|unit| unit.0 == name) {
        None if name != "none" => field.refuse(format_args!("{} or none", units.map(|unit| unit.0).join(", "))),
        found => Ok(found.map(|unit| unit.1)),
    }
}

fn clock(field: Field) -> Result<Option<Option<i64>>> {
    const MOST_DAYS: f64 = 3e6;
    match field.value {
        json::Value::Bool(shown) => Ok(shown.then_some(None)),
        _ => Ok(Some(Some(field.within(-MOST_DAYS, MOST_DAYS)? as i64))),
    }
}

fn skill((number, field): (String, Field)) -> Result<(u32, String)> {
    let number = number.parse().map_err(|_| fault(&field.place, "must have a skill's number as its key"))?;
    Ok((number, field.text()?))
}

fn depot(field: Field) -> Result<Depot> {
    let mut object = field.object()?;
    let mut site = Site::read(&mut object, "location", &mut Object::default())?;
    if site.location.is_none() {
        site.point = Site::read(&mut Object::default(), "location", &mut object)?.point;
    }
    let depot = Depot {
        name: object.optional("name", fields::name)?,
        site,
        window: object.optional("time_window", fields::window)?,
        vehicles: object.optional("vehicles", Field::count)?.unwrap_or(UNLIMITED),
    };
    object.finish().map(|()| depot)
}

/// A rule's key is its flag, without the dashes before it.
fn read_rules(object: Object) -> Result<Rules> {
    let mut rules = Rules { allow_unserved: true, ..Rules::default() };
    for (name, field) in object.entries() {
        let Some(entry) = table::by_name(&name).filter(|entry| entry.key > 100) else {
            return Err(fault(&field.place, "is no rule"));
        };
        let value = match (entry.kind, &field.value) {
            (_, json::Value::Null) => continue,
            (Kind::Choice(names), json::Value::Text(text)) => match names.iter().position(|name| name == text) {
                Some(position) => Value::Int(position as i64),
                None => return field.refuse(format_args!("one of {}", names.join(", "))),
            },
            (Kind::Choice(["no", "yes"]), &json::Value::Bool(on)) => Value::Int(on.into()),
            (Kind::Int(..), &json::Value::Whole(whole)) => Value::Int(whole.try_into().unwrap_or(i64::MAX)),
            (Kind::Real(..), _) if field.number().is_some() => Value::Real(field.number().unwrap_or_default()),
            _ => return field.refuse(entry.range),
        };
        entry.set(&mut rules, &mut Options::default(), value).or_else(|_| field.refuse(entry.range))?;
    }
    Ok(rules)
}
