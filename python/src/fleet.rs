//! Reads the package's vehicle types into the library's.

use pyo3::prelude::*;
use tourcut::{Break, Rest, Terminal, VehicleType, arrays};

/// Sets each named field that the dictionary has.
macro_rules! read_fields {
    ($record:ident from $fields:ident: $($field:ident)+) => {
        $(if $fields.contains(stringify!($field))? {
            $record.$field = $fields.get_item(stringify!($field))?.extract()?;
        })+
    };
}

pub fn vehicle_type(fields: &Bound<'_, PyAny>) -> PyResult<VehicleType> {
    let mut kind = VehicleType::default();
    read_fields!(kind from fields: count capacity shift max_duration max_distance max_travel_time max_stops fixed_cost
        distance_cost duration_cost travel_time_cost service_time_cost regular_duration overtime_cost speed profile
        skills reload_depots max_trips reload_time);
    kind.start = terminal(fields.get_item("start")?.extract()?);
    kind.end = terminal(fields.get_item("end")?.extract()?);
    if fields.contains("rest")? {
        let [after_driving, duration] = fields.get_item("rest")?.extract()?;
        kind.rest = Some(Rest::new(after_driving, duration));
    }
    for fields in fields.get_item("breaks")?.try_iter()? {
        let (fields, mut rest) = (fields?, Break::default());
        read_fields!(rest from fields: duration windows max_load);
        kind.breaks.push(rest);
    }
    Ok(kind)
}

/// A depot as [`tourcut::Array::Start`] holds it.
pub fn terminal(value: f64) -> Terminal {
    match value {
        arrays::ANY => Terminal::Any,
        arrays::NONE => Terminal::None,
        depot => Terminal::Depot(depot as u32),
    }
}
