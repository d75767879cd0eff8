//! The problem's units of time and distance, and every figure in them.

use super::calendar::Calendar;
use super::moments::is_open;
use super::numbers::is_number;
use super::roles::Role;
use super::table::Table;
use super::windows::Written;
use crate::clock::{Clock, DAY};
use crate::dataset::Dataset;
use crate::error::{Result, fail};
use crate::number::Range;
use crate::number::Rounded;
use crate::options::ReadOptions;
use crate::units::{DistanceUnit, Quantity, TimeUnit, Unit};

/// The roles whose cells are lengths of time.
pub(super) const DURATIONS: [Role; 7] = [
    Role::ServiceTime,
    Role::SetupTime,
    Role::MaxDuration,
    Role::MaxDriving,
    Role::RegularDuration,
    Role::ReloadTime,
    Role::Break,
];
/// Speeds outside this range, in km/h, point to a slip of units.
const LIKELY_SPEEDS: std::ops::RangeInclusive<f64> = 2.5..=150.0;

pub(super) struct Measures<'a> {
    settings: &'a ReadOptions,
    /// None if nothing has a unit, so that all numbers are taken as they are.
    pub time: Option<TimeUnit>,
    pub distance: Option<DistanceUnit>,
    pub calendar: Calendar,
    /// Whether only headers name a unit of time. Version 0.1 read such files, with no regard to the unit.
    by_headers_alone: bool,
    /// Whether the file or a flag says what a bare time is.
    is_stated: bool,
    /// What gave a time without a unit.
    bare: Vec<String>,
    /// The speeds that had no unit.
    bare_speeds: Vec<f64>,
    pub warnings: Vec<String>,
}

impl<'a> Measures<'a> {
    /// `matrix_unit` is that of the travel times, if their file names it.
    pub fn new(
        settings: &'a ReadOptions,
        tables: &[&Table],
        moments: &[&[Written]],
        matrix_unit: Option<TimeUnit>,
        data: &Dataset,
    ) -> Self {
        let columns = || tables.iter().flat_map(|table| &table.columns).filter(|column| !column.cells.is_empty());
        let durations = || DURATIONS.iter().flat_map(|&role| columns().filter(move |column| column.has_role(role)));
        let written = || moments.iter().copied().flatten();
        let in_headers = durations()
            .find_map(|column| column.header.unit?.time())
            .or_else(|| written().find_map(|window| window.unit));
        let has_text = |column: &super::table::Column| {
            column.cells.filled().any(|(_, cell)| {
                !cell.bytes().all(|c| c.is_ascii_digit() || c == b'.') && !is_number(cell) && !is_open(cell)
            })
        };
        let rates = [Role::Speed, Role::TimeCost, Role::DrivingCost, Role::OvertimeCost, Role::LateCost];
        let in_rates = columns().any(|column| {
            rates.iter().any(|&role| column.has_role(role)) && (column.header.unit.is_some() || has_text(column))
        });
        let in_flags = [settings.speed, settings.max_duration, settings.service_time]
            .iter()
            .flatten()
            .any(|flag| flag.unit.is_some());
        let stated = data.sheet.time_unit.or(settings.time_unit);
        let has_units = stated.or(matrix_unit).is_some() || in_flags || in_rates || durations().any(has_text);
        let mut warnings = Vec::new();
        let spans = written().filter(|window| window.unit.is_none()).map(|window| window.span);
        let mut calendar = Calendar::new(
            spans,
            (has_units || data.on_earth) && data.sheet.time_unit.is_none(),
            settings,
            &mut warnings,
        );
        calendar.is_clock |= written().flat_map(|window| window.span).flatten().any(|moment| !moment.is_bare());
        // A bare speed on the earth is for each hour if that makes it a likely one.
        let is_hourly = matches!(settings.speed, Some(Quantity { value, unit: None }) if data.on_earth && LIKELY_SPEEDS.contains(&value));
        let usual = if is_hourly { TimeUnit::Hour } else { TimeUnit::Minute };
        // A limit in hours does not make bare service times hours.
        let in_headers =
            in_headers.filter(|&unit| unit != TimeUnit::Hour || !(has_units || calendar.is_clock) || is_hourly);
        let time = stated.or(in_headers).or(matrix_unit).or((has_units || calendar.is_clock).then_some(usual));
        let by_headers_alone = !has_units && !calendar.is_clock;
        let (distance, is_stated) = (data.sheet.distance_unit, stated.is_some());
        Self {
            settings,
            time,
            distance,
            calendar,
            by_headers_alone,
            is_stated,
            bare: Vec::new(),
            bare_speeds: Vec::new(),
            warnings,
        }
    }

    fn seconds(&self) -> f64 {
        self.time.map_or(1.0, TimeUnit::seconds)
    }

    pub fn note_bare(&mut self, what: impl FnOnce() -> String) {
        let what = what();
        if !self.bare.contains(&what) {
            self.bare.push(what);
        }
    }

    /// How many of the problem's units of time one `unit` is.
    pub fn time_in(&self, value: f64, unit: Option<TimeUnit>) -> f64 {
        match unit {
            Some(unit) if Some(unit) != self.time => value * unit.seconds() / self.seconds(),
            _ => value,
        }
    }

    /// A length of time, of which `what` is the source.
    pub fn duration(&mut self, Quantity { value, unit }: Quantity, what: &str) -> f64 {
        if unit.is_none() && value > 0.0 && value.is_finite() {
            self.note_bare(|| what.into());
        }
        self.time_in(value, unit.and_then(Unit::time))
    }

    /// A parsed column of lengths of time; NaN where a cell is blank.
    pub fn durations(&mut self, table: &mut Table, column: usize, what: &str) -> Result<Vec<f64>> {
        let unit = table
            .header(column)
            .unit
            .and_then(Unit::time)
            .or_else(|| table.header(column).has("m").then_some(TimeUnit::Minute).filter(|_| self.time.is_some()));
        let (mut values, mut is_bare) = (Vec::new(), false);
        values.try_reserve_exact(table.rows())?;
        for row in 0..table.rows() {
            let cell = table.cell(column, row);
            let quantity = if table.value(column, row).is_nan() {
                Quantity::duration(cell).filter(|quantity| quantity.unit.is_some())
            } else {
                None
            };
            values.push(match quantity {
                Some(quantity) => self.duration(quantity, ""),
                None => table.number(column, row, Range::Amount)?.map_or(f64::NAN, |value| {
                    is_bare |= unit.is_none() && value > 0.0;
                    self.time_in(value, unit)
                }),
            });
        }
        if is_bare {
            self.note_bare(|| table.header(column).quoted());
        }
        let shown = unit.or(self.time.filter(|_| is_bare));
        table.record(column, shown.map_or(what.into(), |unit| format!("{what} in {}", unit.symbol())));
        Ok(values)
    }

    /// How many of the problem's units of distance one `unit` is. If those are unknown, they are taken to be `unit`.
    pub fn distance_ratio(&mut self, unit: Option<DistanceUnit>) -> f64 {
        let Some(unit) = unit else { return 1.0 };
        let own = *self.distance.get_or_insert_with(|| {
            self.warnings.push(format!(
                "the distances have no unit, so they are taken as {}; --distance-unit m, km or mi settles it",
                unit.symbol()
            ));
            unit
        });
        unit.metres() / own.metres()
    }

    pub fn speed(&mut self, Quantity { value, unit }: Quantity) -> f64 {
        let Some(Unit::Speed(distance, time)) = unit else {
            self.bare_speeds.push(value);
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
    pub fn window(&mut self, table: &Table, written: &Written) -> Result<[f64; 2]> {
        let Written { row, column, span, unit } = *written;
        if unit.is_none()
            && self.bare.len() < 20
            && span.iter().flatten().any(|&moment| self.calendar.is_count(moment))
            && self.time.is_some()
            && !self.is_stated
        {
            self.note_bare(|| table.header(column).quoted());
        }
        // Counts in the problem's own unit must come back bit for bit.
        let is_own = unit.is_none_or(|unit| Some(unit) == self.time) && !self.calendar.is_clock;
        let (size, divisor) =
            if is_own { (1.0, 1.0) } else { (unit.map_or(self.seconds(), TimeUnit::seconds), self.seconds()) };
        let window = self.calendar.window(span, size, unit.is_some()).map_err(|must| table.fault(column, row, must))?;
        Ok(window.map(|time| time / divisor))
    }

    /// Where work passes midnight, times of day before its start belong to the next day. `shifts` are the vehicles'.
    pub fn find_day_start(&mut self, shifts: &[Written], windows: &[Written]) {
        if self.settings.day_start.is_some() || !self.calendar.is_clock {
            return;
        }
        let (day, calendar) = (DAY as f64, self.calendar);
        let read = |list: &[Written]| -> Vec<[f64; 2]> {
            let closed = list.iter().filter(|window| window.span.iter().all(Option::is_some));
            closed.filter_map(|window| calendar.window(window.span, 1.0, false).ok()).collect()
        };
        let (shifts, windows) = (read(shifts), read(windows));
        let passes = |[start, end]: &[f64; 2]| *start < day && *end > day && end - start < day;
        if let Some(&[start, end]) = windows
            .iter()
            .find(|window| passes(window) && window[1] - window[0] > day / 2.0)
            .filter(|_| calendar.first_day.is_none())
        {
            let clock = Clock { unit: TimeUnit::Second, day: None, utc_offset: None };
            self.warnings.push(format!("a window from {} is taken to end at {}; if it ends on the same day, write pm or 24-hour times, and if not, pass --day-start 00:00", clock.show(start), clock.show(end)));
        }
        let known = if shifts.is_empty() { &windows } else { &shifts };
        let Some(last_end) =
            known.iter().filter(|window| passes(window)).map(|window| window[1] - day).reduce(f64::max)
        else {
            return;
        };
        if !shifts.is_empty() {
            self.calendar.day_start = shifts.iter().map(|shift| shift[0]).fold(day, f64::min);
            return;
        }
        // With no shifts, the day starts after the longest time of day that no window covers.
        let mut sorted = windows.clone();
        sorted.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let (mut covered, mut longest) = (last_end, (0.0, 0.0));
        for [start, end] in sorted.into_iter().filter(|window| window[0] < day) {
            longest = if start - covered > longest.0 { (start - covered, start) } else { longest };
            covered = covered.max(end);
        }
        if calendar.first_day.is_none() && windows.iter().any(|window| window[1] < longest.1) {
            self.calendar.day_start = longest.1;
            let start = Clock { unit: TimeUnit::Second, day: None, utc_offset: None }.show(longest.1);
            self.warnings.push(format!("a window passes midnight, so those that end before {start} are put on the next day; --day-start {start} confirms it, and --day-start 00:00 keeps them first"));
        }
    }

    /// Checks that travel has times in the same unit as the rest, and tells the writers the units.
    ///
    /// `has_travel_times` says that a speed or a matrix gives them; `time_binds`, that a limit or a window uses them.
    pub fn finish(&mut self, has_travel_times: bool, time_binds: bool, data: &mut Dataset) -> Result<()> {
        let is_guess = !self.is_stated && self.time.is_some();
        let symbol = self.time.map_or("", TimeUnit::symbol);
        if !has_travel_times && (self.calendar.is_clock || (time_binds && is_guess && !self.by_headers_alone)) {
            fail!(
                None,
                "there are times to keep, but nothing says how long a drive takes; pass a --speed such as 30km/h, or a matrix of --durations, or drop a column of times with --column ignore=HEADER"
            );
        }
        let km_per_hour = |speed: f64| Some(speed * 3.6 * self.distance?.metres() / self.time?.seconds());
        let unlikely = self
            .bare_speeds
            .iter()
            .find(|&&speed| km_per_hour(speed).is_some_and(|speed| !LIKELY_SPEEDS.contains(&speed)));
        let mut is_sound = has_travel_times || self.is_stated;
        if let Some(&speed) = unlikely.filter(|_| is_guess) {
            let (shown, unit) = (self.show_speed(speed), self.distance.map_or("", DistanceUnit::symbol));
            let text = format!(
                "the speed {speed} has no unit, and other times are in {symbol}, so it is {speed} {unit}/{symbol}, or {shown}; write it as in --speed {speed}km/h"
            );
            if self.calendar.is_clock {
                fail!(None, "{text}");
            }
            self.warnings.push(format!("{text}, and a limit as in --max-duration 8h"));
            is_sound = false;
        } else if is_guess && !self.by_headers_alone {
            self.bare.extend(self.bare_speeds.first().map(|speed| format!("the speed {speed}")));
            if !self.bare.is_empty() {
                self.warnings.push(format!("no unit is given for {}, so times are taken as {symbol}; write units as in 8h, 30km/h and service_min, or pass --time-unit s, min or h", self.bare.join(", ")));
            }
        } else if !has_travel_times
            && time_binds
            && !self.is_stated
            && (data.on_earth || is_guess)
            && !data.has_matrix()
        {
            let unit = if is_guess { symbol } else { "unit of time" };
            self.warnings.push(format!(
                "no speed is given, so each unit of distance takes one {unit}; pass a --speed such as 30km/h"
            ));
        }
        data.warnings.append(&mut self.warnings);
        (data.sheet.distance_unit, data.sheet.time_unit) = (self.distance, self.time.filter(|_| is_sound));
        (data.sheet.has_times_of_day, data.sheet.day_start) = (self.calendar.is_clock, self.calendar.day_start);
        data.sheet.is_month_first = self.calendar.order == 1;
        if let Some(unit) = self.time.filter(|_| self.calendar.is_clock) {
            data.sheet.clock = Some(Clock { unit, day: self.calendar.first_day, utc_offset: self.calendar.offset });
        }
        Ok(())
    }
}
