//! All that is in units of time: the windows, the shifts and the lengths, once every table has shown its units.

use super::calendar::Calendar;
use super::days::Daily;
use super::doubts::Reading;
use super::measures::Measures;
use super::roles::Role;
use super::table::Table;
use super::windows::{self, WINDOW_ROLES, Written};
use super::{breaks, orders, travel};
use crate::dataset::Dataset;
use crate::error::Result;
use crate::moments::Moment;
use tourcut::{Array, VehicleType};

/// The moments that the tables write.
#[derive(Default)]
pub(super) struct Schedule {
    /// Of the orders' table, and of the depots'.
    windows: [Vec<Written>; 2],
    releases: Vec<Written>,
    shifts: Vec<Written>,
    breaks: Vec<breaks::WrittenBreak>,
    break_windows: Vec<Written>,
}

/// The tables of the orders, the depots and the fleet.
pub(super) type Tables<'a> = [Option<&'a Table>; 3];

impl Schedule {
    pub fn read([orders, depots]: [Option<&Table>; 2], fleet: Option<&mut Table>) -> Result<Self> {
        let mut schedule = Self::default();
        for (table, windows) in [orders, depots].into_iter().zip(&mut schedule.windows) {
            *windows = table.map_or(Ok(Vec::new()), |table| windows::read(table, WINDOW_ROLES))?;
        }
        if let Some(table) = orders {
            windows::read_pairs(table, [table.one(Role::Release), None], &mut schedule.releases)?;
        }
        let Some(fleet) = fleet else { return Ok(schedule) };
        schedule.shifts = windows::read(fleet, WINDOW_ROLES)?;
        if let Some(pair) = schedule.shifts.windows(2).find(|pair| pair[0].row == pair[1].row) {
            let must = "the row's only shift; give a split shift as a break, or as two rows";
            return Err(fleet.fault(pair[1].column, pair[1].row, must));
        }
        (schedule.breaks, schedule.break_windows) = breaks::read(fleet)?;
        Ok(schedule)
    }

    /// Each group of moments with its table, and whether a date alone gives a row that day.
    fn groups<'a>(&mut self, [orders, depots, fleet]: Tables<'a>) -> Vec<(&'a Table, &mut Vec<Written>, bool)> {
        let [own, of_depots] = &mut self.windows;
        let groups = [
            (orders, own, true),
            (depots, of_depots, false),
            (orders, &mut self.releases, false),
            (fleet, &mut self.shifts, true),
            (fleet, &mut self.break_windows, false),
        ];
        groups.into_iter().filter_map(|(table, group, fills)| Some((table?, group, fills))).collect()
    }

    /// Settles the unit of time, and what each moment means.
    pub fn settle(
        &mut self,
        tables: Tables<'_>,
        matrix_unit: Option<crate::TimeUnit>,
        reading: &mut Reading<'_>,
    ) -> Result<Measures> {
        let (mut groups, is_depot) = (self.groups(tables), reading.data.depot_marks());
        let moments = groups.iter().flat_map(|group| group.1.iter()).flat_map(|window| window.span).flatten();
        let in_traffic =
            reading.options.traffic.iter().flat_map(|period| period.0).filter(|_| reading.data.sheet.is_sheet);
        let has_traffic_clocks = in_traffic.clone().any(|moment| !moment.is_bare());
        let has_dates = tables.iter().flatten().any(|table| table.one(Role::Date).is_some());
        let has_clocks = has_dates || moments.chain(in_traffic).any(|moment| !moment.is_bare());
        let (mut measures, evidence) =
            Measures::new(&tables.into_iter().flatten().collect::<Vec<_>>(), has_clocks, matrix_unit, reading);
        for (table, group, fills) in &mut groups {
            windows::settle_numbers(group, table, evidence, reading)?;
            windows::settle_hours(group, table, reading)?;
            windows::apply_dates(group, table, *fills, |row| !table.is_fleet && is_depot[table.first + row])?;
        }
        measures.calendar =
            Calendar::new(&groups.iter().map(|group| (group.0, &group.1[..])).collect::<Vec<_>>(), reading);
        measures.calendar.is_clock |= has_traffic_clocks;
        let (mut hours, of_orders): (Vec<Written>, Vec<_>) =
            self.windows[0].iter().partition(|window| is_depot[window.row]);
        hours.extend(&self.windows[1]);
        if let Some(table) = tables[0].or(tables[2]) {
            let shifts = if self.shifts.is_empty() { &hours } else { &self.shifts };
            measures.calendar.find_day_start(shifts, (table, &of_orders), reading);
        }
        Ok(measures)
    }

    /// Sets the windows and the release times.
    pub fn set_windows(&self, tables: Tables<'_>, measures: &mut Measures, reading: &mut Reading<'_>) -> Result<()> {
        for (table, windows) in tables.into_iter().zip(&self.windows) {
            table.map_or(Ok(()), |table| orders::read_windows(table, windows, measures, reading))?;
        }
        for (table, release) in tables[0].into_iter().cycle().zip(&self.releases) {
            reading.data.set_value(Array::ReleaseTime, 0, release.row, measures.window(table, release)?[0]);
        }
        Ok(())
    }

    /// Gives each row of the fleet its shift, its breaks and its rest.
    pub fn set_shifts(&self, fleet: &Table, measures: &mut Measures, types: &mut [VehicleType]) -> Result<()> {
        for shift in &self.shifts {
            types[shift.row].shift = Some(measures.window(fleet, shift)?);
        }
        breaks::resolve((&self.breaks, &self.break_windows), fleet, measures, types)?;
        breaks::read_rests(fleet, measures, types)
    }

    /// What holds on each of the orders' dates.
    pub fn daily(&self, tables: Tables<'_>, data: &Dataset) -> Result<Daily> {
        let is_daily = |window: &&Written| {
            !window.is_dated() && window.span.iter().any(|own| matches!(own, Some(Moment::Clock(..))))
        };
        let nodes = |at: usize| {
            self.windows[at].iter().filter(is_daily).filter_map(move |window| Some(tables[at]?.first + window.row))
        };
        let is_depot = data.depot_marks();
        let dated = self.shifts.iter().find(|shift| shift.is_dated());
        if let (Some(fleet), Some(_), Some(other)) = (tables[2], dated, self.shifts.iter().find(is_daily)) {
            return Err(fleet.fault(other.column, other.row, "written with its date, as other shifts are"));
        }
        let is_clocked = self.shifts.iter().chain(&self.break_windows).any(|window| is_daily(&window));
        Ok(Daily {
            depots: nodes(0).chain(nodes(1)).filter(|&node| is_depot[node]).collect(),
            fleet: dated.map(|_| false).or(is_clocked.then_some(true)),
            by_date: tables[0].is_some_and(|table| table.one(Role::Date).is_some()),
        })
    }
}

/// Puts the matrix's travel times in the problem's unit.
pub(super) fn convert_matrix(times: travel::Times, measures: &mut Measures, data: &mut Dataset) {
    let ratio = measures.time_in(1.0, times.unit);
    if !times.are_given {
        return;
    }
    let profile = data.profile_mut(0);
    if times.are_costs && ratio != 1.0 {
        profile.durations.clone_from(&profile.distances);
    }
    profile.durations.iter_mut().filter(|_| ratio != 1.0).for_each(|time| *time = measures.time_in(*time, times.unit));
    if times.unit.is_none() {
        let values = if times.are_costs { &profile.distances } else { &profile.durations };
        let is_large = values.iter().any(|&time| time.is_finite() && time >= 300.0);
        measures.note_bare("the matrix of travel times".into(), is_large, None);
    }
}

/// Whether travel times could change the plan.
pub(super) fn time_binds(Reading { options, data, .. }: &Reading<'_>) -> bool {
    let is_timed = |kind: &VehicleType| {
        let has_limit =
            kind.max_duration.or(kind.max_travel_time).is_some() || kind.shift.is_some() || kind.rest.is_some();
        has_limit || !kind.breaks.is_empty() || kind.duration_cost + kind.travel_time_cost + kind.overtime_cost > 0.0
    };
    data.has_array(&[Array::TimeWindow, Array::ReleaseTime, Array::MaxRideTime])
        || data.rules.max_duration.is_finite()
        || data.types.iter().any(is_timed)
        || options.now.is_some()
        || !options.traffic.is_empty()
        || options.apply(&mut data.rules.clone()).is_ok_and(|solving| solving.balance == tourcut::Balance::Duration)
}
