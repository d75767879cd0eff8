//! A value in a table, and how it reads in the input's units.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::numbers::{Exact, Rounded};
use crate::Input;
use crate::{Clock, DistanceUnit, TimeUnit};

/// An amount for each load dimension.
pub(super) type Loads = SmallVec<[f64; 2]>;

/// Each format shows a cell in its own way.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Cell<'a> {
    Empty,
    Text(Cow<'a, str>),
    /// A number with all its digits, and its unit.
    Exact(f64, &'static str),
    /// A number to be rounded, and its unit.
    Figure(f64, &'static str),
    /// A point in the problem's time.
    Moment(f64),
    /// A length of the problem's time.
    Span(f64),
    /// A part of a whole, where 1 is all of it.
    Share(f64),
}

impl<'a> Cell<'a> {
    pub fn text(text: impl Into<Cow<'a, str>>) -> Self {
        Some(text.into()).filter(|text| !text.is_empty()).map_or(Self::Empty, Self::Text)
    }

    pub fn count(count: usize) -> Self {
        Self::Exact(count as f64, "")
    }

    /// Empty unless the condition holds.
    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::Empty }
    }
}

/// The names and units that the input gave its amounts.
pub(super) struct Units {
    pub distance: Option<DistanceUnit>,
    /// Whether travel times stand in for the distances, which are then not shown.
    pub is_distance_time: bool,
    pub time: Option<TimeUnit>,
    pub clock: Option<Clock>,
    /// The midnight before the plan starts if the input gave dates, and otherwise 0.
    pub midnight: f64,
    /// The name and the unit of each load dimension. Either may be empty.
    pub loads: Vec<(String, &'static str)>,
}

impl Units {
    pub fn new(input: &Input, dimensions: usize, start: f64) -> Self {
        let (sheet, data) = (input.sheet(), &input.data);
        let is_arc =
            matches!(data.rules.metric, tourcut::Metric::GreatCircle | tourcut::Metric::Geo) && !data.has_matrix();
        let load = |dimension: usize| match sheet.loads.get(dimension) {
            Some(load) => (load.header.clone(), load.unit.unwrap_or_default()),
            None => (data.labels.loads.get(dimension).cloned().unwrap_or_default(), ""),
        };
        let day = sheet.clock.filter(|clock| clock.day.is_some()).map(|clock| 86_400.0 / clock.unit.seconds());
        let timed = data.profiles.iter().find(|profile| profile.is_time);
        Self {
            distance: sheet.distance_unit.or(is_arc.then_some(DistanceUnit::Kilometre)).filter(|_| timed.is_none()),
            is_distance_time: timed.is_some(),
            time: sheet.time_unit.or(sheet.clock.map(|clock| clock.unit)).or(timed.and_then(|timed| timed.time_unit)),
            clock: sheet.clock,
            midnight: day.map_or(0.0, |day| libm::floor(start / day) * day),
            loads: (0..dimensions).map(load).collect(),
        }
    }

    /// People read a road's metres as kilometres.
    pub fn distance(&self, distance: f64) -> Cell<'static> {
        match self.distance {
            _ if self.is_distance_time => Cell::Empty,
            Some(DistanceUnit::Metre) => Cell::Figure(distance / 1000.0, "km"),
            unit => Cell::Figure(distance, unit.map_or("", DistanceUnit::symbol)),
        }
    }

    /// One dimension's amount is a number. Several are a list, such as "12 kg, 0.4 m3". Nothing at all is empty.
    pub fn loads(&self, amounts: &[f64]) -> Cell<'static> {
        if let [amount] = *amounts {
            return Cell::Figure(amount, self.loads[0].1).when(amount != 0.0);
        }
        let part = |(dimension, &amount): (usize, &f64)| format!("{}{}", Rounded(amount), self.load_suffix(dimension));
        let parts: Vec<_> = amounts.iter().enumerate().filter(|(_, amount)| **amount != 0.0).map(part).collect();
        Cell::text(parts.join(", "))
    }

    /// What follows an amount of a load: its unit or, among several loads, its name or else its number.
    pub fn load_suffix(&self, dimension: usize) -> String {
        let (name, unit) = &self.loads[dimension];
        let is_distinct = !unit.is_empty() && self.loads.iter().filter(|load| load.1 == *unit).count() == 1;
        let word = if is_distinct || self.loads.len() == 1 { unit } else { name.as_str() };
        match word {
            "" if self.loads.len() == 1 => String::new(),
            "" => format!(" (load {})", dimension + 1),
            word => format!(" {word}"),
        }
    }

    /// The day on which the plan starts, if the input gave dates.
    pub fn date(&self) -> Option<String> {
        let shown = self.clock.filter(|clock| clock.day.is_some())?.show(self.midnight).to_string();
        Some(shown.split(' ').next()?.into())
    }

    /// A cell as people read it.
    pub fn show(&self, cell: &Cell<'_>) -> String {
        let with_unit = |number: String, unit: &str| if unit.is_empty() { number } else { format!("{number} {unit}") };
        match *cell {
            Cell::Empty => String::new(),
            Cell::Text(ref text) => text.to_string(),
            Cell::Figure(value, _) | Cell::Moment(value) | Cell::Span(value) if !value.is_finite() => "inf".into(),
            Cell::Exact(value, unit) => with_unit(Exact(value).to_string(), unit),
            Cell::Figure(value, unit) if is_distance(unit) => format!("{value:.*} {unit}", distance_decimals(value)),
            Cell::Figure(value, unit) => with_unit(Rounded(value).to_string(), unit),
            Cell::Moment(time) => match self.clock {
                Some(clock) => clock.time_of_day(time - self.midnight).to_string(),
                None => self.span(time),
            },
            Cell::Span(time) => self.span(time),
            Cell::Share(share) => format!("{}%", whole_percent(share)),
        }
    }

    fn span(&self, time: f64) -> String {
        let Some(unit) = self.time else { return Rounded(time).to_string() };
        let seconds = time * unit.seconds();
        match libm::round(seconds / 60.0) as i64 {
            _ if seconds > 0.0 && seconds < 59.5 => format!("{} s", libm::round(seconds).max(1.0)),
            minutes @ ..60 => format!("{minutes} min"),
            minutes => format!("{} h {:02} min", minutes / 60, minutes % 60),
        }
    }

    /// Such as "09:00–12:00, 14:00–16:00", with the given dash. An end that is not finite is open.
    pub fn windows(&self, windows: &[[f64; 2]], dash: &str) -> String {
        let at = |time| self.show(&Cell::Moment(time));
        let window = |&[from, to]: &[f64; 2]| match (from.is_finite(), to.is_finite()) {
            (true, true) if from == to => Some(at(from)),
            (true, true) => Some(format!("{}{dash}{}", at(from), at(to))),
            (true, false) => Some(format!("from {}", at(from))),
            (false, true) => Some(format!("by {}", at(to))),
            (false, false) => None,
        };
        windows.iter().filter_map(window).collect::<Vec<_>>().join(", ")
    }
}

pub(super) fn is_distance(unit: &str) -> bool {
    matches!(unit, "km" | "mi")
}

pub(super) fn distance_decimals(distance: f64) -> usize {
    if distance > 0.0 && distance < 0.095 { 2 } else { 1 }
}

/// Rounded away from 100, so that only a full vehicle shows as full.
pub(super) fn whole_percent(share: f64) -> f64 {
    let percent = 100.0 * share;
    if percent > 100.0 + 1e-6 { libm::ceil(percent - 1e-6) } else { libm::floor(percent + 1e-6) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_read_as_people_say_them() {
        let clock = Clock { unit: TimeUnit::Second, day: None, utc_offset: None };
        let loads = vec![("Weight (kg)".into(), "kg"), ("pallets".into(), "")];
        let units = Units {
            distance: Some(DistanceUnit::Metre),
            is_distance_time: false,
            time: Some(clock.unit),
            clock: Some(clock),
            midnight: 0.0,
            loads,
        };
        let cells = [
            (Cell::Moment(35_627.9), "09:54"),
            (Cell::Span(3_599.0), "1 h 00 min"),
            (Cell::Span(0.2), "1 s"),
            (Cell::Span(0.0), "0 min"),
            (units.distance(12_345.0), "12.3 km"),
            (units.distance(40.0), "0.04 km"),
            (units.loads(&[0.1 + 0.2, 2.0]), "0.3 kg, 2 pallets"),
            (units.loads(&[0.0, 0.0]), ""),
            (Cell::Share(0.999), "99%"),
            (Cell::Share(0.29), "29%"),
            (Cell::Share(1.001), "101%"),
        ];
        cells.iter().for_each(|(cell, text)| assert_eq!(units.show(cell), *text));
        assert_eq!(units.windows(&[[0.0, 3600.0], [90_000.0, f64::INFINITY]], "-"), "00:00-01:00, from 01:00 +1");
    }
}
