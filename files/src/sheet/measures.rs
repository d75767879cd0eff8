//! The problem's units of time and distance, and every figure in them.

use super::calendar::Calendar;
use super::doubts::Reading;
use super::roles::Role;
use super::table::{Column, Table};
use super::windows::{Evidence, Written};
use crate::clock::Clock;
use crate::error::{Result, Setting};
use crate::moments::Moment;
use crate::number::{Range, Rounded};
use crate::sort::Sort;
use crate::units::{DistanceUnit, Quantity, TimeUnit, Unit};

/// A bare speed outside this range, in km/h, is in another unit than it would be taken in.
const LIKELY_SPEEDS: std::ops::RangeInclusive<f64> = 1.0..=200.0;

/// Something that gave times with no unit.
struct Bare {
    what: String,
    /// Whether they are too large for minutes.
    is_large: bool,
    /// The option that says that they are minutes, for a column of lengths of time.
    in_minutes: Option<Setting>,
}

#[derive(Default)]
pub(super) struct Measures {
    /// None if nothing has a unit, so that all numbers are taken as they are.
    pub time: Option<TimeUnit>,
    pub distance: Option<DistanceUnit>,
    pub calendar: Calendar,
    /// Whether the file or an option says what a bare time is.
    is_stated: bool,
    bare: Vec<Bare>,
    /// Each speed with no unit, what gave it, and the option that makes it one for each hour.
    bare_speeds: Vec<(f64, String, Setting)>,
    /// Whether a figure in a unit of distance met distances that have none.
    lacks_distance_unit: bool,
}

impl Measures {
    /// `matrix_unit` is that of the travel times, if their file names it. `has_clocks` says that a moment is no number.
    pub fn new(
        tables: &[&Table],
        has_clocks: bool,
        matrix_unit: Option<TimeUnit>,
        reading: &Reading<'_>,
    ) -> (Self, Evidence) {
        let Reading { options, data, .. } = reading;
        let columns = || tables.iter().flat_map(|table| table.columns.iter().map(move |column| (*table, column)));
        let is_length = |role: Role| {
            role.is_duration() || matches!(role, Role::Break | Role::Rest | Role::Release) || role.is_window()
        };
        let own_unit = |column: &Column| {
            column
                .header
                .unit?
                .time()
                .filter(|_| !column.header.has("hours") || !column.role.is_some_and(Role::is_window))
        };
        let mut lengths: Vec<_> =
            columns().filter(|(_, column)| column.role.is_some_and(is_length) && !column.cells.is_empty()).collect();
        lengths.order_by_key(|(_, column)| (column.role.is_some_and(Role::is_window), column.role));
        let in_headers = lengths.iter().find_map(|(_, column)| own_unit(column));
        let has_own_unit = |(_, column): (&Table, &Column)| match column.role {
            _ if column.cells.is_empty() => false,
            Some(role) if role.is_time_rate() => rate_unit(column).is_some(),
            Some(role) if role.is_duration() || matches!(role, Role::Speed | Role::Break | Role::Rest) => {
                let has_letters = |cell: &str| cell.ends_with(char::is_alphabetic) || cell.contains(':');
                (role == Role::Speed && column.header.unit.is_some())
                    || column.stated().any(|(_, cell)| has_letters(cell))
            }
            _ => false,
        };
        let in_options =
            [options.speed, options.max_duration, options.service_time].iter().flatten().any(|own| own.unit.is_some());
        let stated = data.sheet.time_unit.or(options.time_unit);
        // Distances with a unit make a bare speed one for each hour to its reader, unless it is too slow for that.
        let is_own_speed = options.speed.is_some_and(|speed| speed.value < 2.5);
        let has_others = stated.or(matrix_unit).is_some()
            || has_clocks
            || in_options
            || options.has_server()
            || columns().any(has_own_unit)
            || (data.sheet.distance_unit.is_some() && data.sheet.is_sheet && !is_own_speed);
        // A limit in hours does not put the whole problem in hours.
        let in_headers = in_headers.filter(|&unit| unit != TimeUnit::Hour || !has_others);
        let time = stated.or(in_headers).or(matrix_unit).or(has_others.then_some(TimeUnit::Minute));
        let measures =
            Self { time, distance: data.sheet.distance_unit, is_stated: stated.is_some(), ..Self::default() };
        (measures, Evidence { has_units: time.is_some(), has_clocks, stated })
    }

    pub fn seconds(&self) -> f64 {
        self.time.map_or(1.0, TimeUnit::seconds)
    }

    /// Notes that `what` has a time with no unit.
    pub fn note_bare(&mut self, what: String, is_large: bool, in_minutes: Option<Setting>) {
        match self.bare.iter_mut().find(|bare| bare.what == what) {
            Some(bare) => bare.is_large |= is_large,
            None => self.bare.push(Bare { what, is_large, in_minutes }),
        }
    }

    /// A time in the problem's unit.
    pub fn time_in(&self, value: f64, unit: Option<TimeUnit>) -> f64 {
        match unit {
            Some(unit) if Some(unit) != self.time => value * unit.seconds() / self.seconds(),
            _ => value,
        }
    }

    /// A length of time, of which `what` is the source.
    pub fn duration(&mut self, Quantity { value, unit }: Quantity, what: &str) -> f64 {
        if unit.is_none() && value > 0.0 && value.is_finite() {
            self.note_bare(what.into(), value > 1440.0, None);
        }
        self.time_in(value, unit.and_then(Unit::time))
    }

    /// Hands the row and the length of time in each cell of a role to `set`.
    pub fn each_duration(&mut self, table: &Table, role: Role, mut set: impl FnMut(usize, f64)) -> Result<()> {
        for column in table.all(role) {
            let (header, mut most_bare) = (table.header(column), 0.0_f64);
            let unit =
                header.unit.and_then(|unit| Quantity { value: 0.0, unit: Some(unit) }.as_duration()?.unit?.time());
            for (row, cell) in table.columns[column].stated() {
                let with_unit = table.value(column, row).is_nan().then(|| Quantity::duration(cell)).flatten();
                let (value, unit) = match with_unit.and_then(|own| Some((own.value, own.unit?.time()?))) {
                    Some((value, unit)) => (value, Some(unit)),
                    None => (table.number(column, row, Range::Amount)?, unit),
                };
                most_bare = most_bare.max(if unit.is_none() { value } else { 0.0 });
                set(row, self.time_in(value, unit));
            }
            if most_bare > 0.0 {
                let is_large =
                    most_bare > if matches!(role, Role::ServiceTime | Role::SetupTime) { 120.0 } else { 1440.0 };
                let in_minutes = table.setting(&format!("{}_min", role.name(table.is_fleet)), column);
                self.note_bare(table.named(column), is_large, (most_bare >= 1.0).then_some(in_minutes));
            }
        }
        Ok(())
    }

    /// Hands the row and the cost in each cell of a role to `set`, as a cost for the problem's unit of time.
    pub fn each_rate(&mut self, table: &Table, role: Role, mut set: impl FnMut(usize, f64)) -> Result<()> {
        for (column, row, _) in table.stated(role) {
            let (cost, unit) = (table.number(column, row, Range::Amount)?, rate_unit(&table.columns[column]));
            if unit.is_none() && cost > 0.0 {
                self.note_bare(table.named(column), false, None);
            }
            set(row, cost / self.time_in(1.0, unit));
        }
        Ok(())
    }

    /// How many of the problem's units of distance one `unit` is.
    pub fn distance_ratio(&mut self, unit: Option<DistanceUnit>) -> f64 {
        let Some(unit) = unit else { return 1.0 };
        self.lacks_distance_unit |= self.distance.is_none();
        unit.metres() / self.distance.get_or_insert(unit).metres()
    }

    /// A speed in the problem's units. `source` gives what gave it, and the option that gives it a unit.
    pub fn speed(&mut self, Quantity { value, unit }: Quantity, source: impl FnOnce(&str) -> (String, Setting)) -> f64 {
        let Some(Unit::Speed(distance, time)) = unit else {
            let (what, setting) = source(if self.distance == Some(DistanceUnit::Mile) { "mph" } else { "kmh" });
            self.bare_speeds.push((value, what, setting));
            return value;
        };
        value * self.distance_ratio(Some(distance)) * self.seconds() / time.seconds()
    }

    /// A speed for the account.
    pub fn show_speed(&self, speed: f64) -> String {
        match self.distance.zip(self.time) {
            Some((DistanceUnit::Mile, time)) => format!("{} mph", Rounded(speed * 3600.0 / time.seconds())),
            Some((distance, time)) => format!("{} km/h", Rounded(speed * 3.6 * distance.metres() / time.seconds())),
            None => Rounded(speed).to_string(),
        }
    }

    /// A window in the problem's units.
    pub fn window(&mut self, table: &Table, &Written { row, column, span, unit, .. }: &Written) -> Result<[f64; 2]> {
        let counts = span
            .iter()
            .filter_map(|moment| if let Some(Moment::Bare(value, _)) = moment { Some(*value) } else { None });
        if let Some(most) = counts
            .reduce(f64::max)
            .filter(|&most| most > 0.0 && unit.is_none() && self.time.is_some() && !self.is_stated)
        {
            self.note_bare(table.named(column), most > 2880.0, None);
        }
        // Counts in the problem's own unit must come back bit for bit.
        let is_own = unit.is_none_or(|unit| Some(unit) == self.time) && !self.calendar.is_clock;
        let (size, divisor) =
            if is_own { (1.0, 1.0) } else { (unit.map_or(self.seconds(), TimeUnit::seconds), self.seconds()) };
        let window = self.calendar.window(span, size).map_err(|must| table.fault(column, row, must))?;
        Ok(window.map(|time| time / divisor))
    }

    /// Refuses the figures whose units are not known, and tells the writers the units.
    ///
    /// `has_travel_times` says that a speed or a matrix gives them; `time_binds`, that a limit or a window uses them.
    pub fn finish(&self, has_travel_times: bool, time_binds: bool, reading: &mut Reading<'_>) {
        let is_plain = self.is_stated && self.distance.is_none() && !self.calendar.is_clock;
        if !has_travel_times && time_binds && self.time.is_some() && !is_plain {
            let cause = "there are times to keep, but nothing says how long a drive takes; give your own --speed, a \
                         routing server, or a matrix of --durations";
            reading.doubts.add(cause.into(), [("speed", "30km/h")]);
        }
        if self.lacks_distance_unit {
            let largest = reading.data.coords.iter().chain(reading.data.distances()).filter(|value| value.is_finite());
            let unit = if largest.fold(0.0_f64, |most, value| most.max(value.abs())) > 2000.0 { "m" } else { "km" };
            let cause = format!(
                "a speed, a cost or a limit has a unit of distance, but the distances have none; {unit} is suggested"
            );
            reading.doubts.add(cause, [("distance-unit", unit)]);
        }
        if let Some(time) = self.time {
            let is_speed_bare = self.refuse_bare_speeds(time, reading);
            self.refuse_bare_times(is_speed_bare, time_binds, has_travel_times, reading);
        }
        let (context, calendar) = (&mut reading.data.sheet, self.calendar);
        (context.distance_unit, context.time_unit) =
            (self.distance, self.time.filter(|_| has_travel_times || self.is_stated));
        if let Some(unit) = self.time.filter(|_| calendar.is_clock) {
            context.clock =
                context.clock.or(Some(Clock { unit, day: calendar.first_day, utc_offset: calendar.offset }));
            (context.has_times_of_day, context.is_month_first) = (true, calendar.is_month_first);
        }
        context.day_start = calendar.day_start;
    }

    /// Tells whether a bare speed is a likely one in the problem's units, but those were not named.
    fn refuse_bare_speeds(&self, time: TimeUnit, reading: &mut Reading<'_>) -> bool {
        let is_unlikely = |distance: DistanceUnit, speed: f64| {
            !LIKELY_SPEEDS.contains(&(speed * 3.6 * distance.metres() / time.seconds()))
        };
        let is_named = reading.options.time_unit.is_some();
        let is_doubtful = |speed: f64| match self.distance {
            Some(distance) => is_unlikely(distance, speed) || (!is_named && speed >= 5.0),
            None => !self.is_stated && self.calendar.is_clock && speed >= 5.0,
        };
        let Some((speed, what, setting)) = self.bare_speeds.iter().find(|own| is_doubtful(own.0)) else {
            return !self.bare_speeds.is_empty();
        };
        reading.doubts.add(
            format!("{what} is {speed}, with no unit; write it with its unit, as in {speed}km/h or {speed}mph"),
            [setting.clone()],
        );
        false
    }

    fn refuse_bare_times(
        &self,
        is_speed_bare: bool,
        time_binds: bool,
        has_travel_times: bool,
        reading: &mut Reading<'_>,
    ) {
        let names = self.bare.iter().map(|bare| bare.what.as_str()).chain(is_speed_bare.then_some("the speed"));
        let names = names.collect::<Vec<_>>().join(", ");
        if self.is_stated || names.is_empty() || !(time_binds || has_travel_times) {
            return;
        }
        let are_minutes = self.bare.iter().all(|bare| !bare.is_large && bare.in_minutes.is_some());
        if !time_binds && are_minutes && !is_speed_bare && self.time == Some(TimeUnit::Minute) {
            reading
                .data
                .warnings
                .push(format!("{names} is shown as minutes, which changes no route; --time-unit names its unit"));
            return;
        }
        let is_seconds = self.bare.iter().any(|bare| bare.is_large);
        let in_minutes =
            self.bare.iter().filter(|bare| is_seconds && !bare.is_large).filter_map(|bare| bare.in_minutes.clone());
        let (unit, word) = if is_seconds { ("s", "seconds") } else { ("min", "minutes") };
        let cause = format!(
            "no unit of time is given for {names}; {word} are suggested, or write units as in 8h and service_min"
        );
        reading.doubts.add(cause, [("time-unit", unit.to_owned())].into_iter().chain(in_minutes));
    }
}

/// The unit of time that a cost is for.
fn rate_unit(column: &Column) -> Option<TimeUnit> {
    column.header.unit.and_then(Unit::time).or(column.header.has("hourly hour").then_some(TimeUnit::Hour))
}
