//! Travel times that depend on the time of day.
//!
//! What is left of a leg when a period ends is driven at the next one's pace (Ichoua, Gendreau and Potvin, 2003), so
//! leaving later never arrives sooner.

use super::dual::{Horizon, Time};
use super::travel::{NOWHERE, Profile, Travel};
use crate::error::Result;
use crate::model::arrays::Array;
use crate::model::problem::Problem;
use crate::workspace::{Buf, Workspace};

/// One profile's travel times in one period.
#[derive(Clone, Copy)]
pub(crate) struct Pace<'a> {
    pub slowdown: f64,
    /// What the slowdown multiplies, if not the usual times.
    pub durations: Option<&'a [f64]>,
}

/// Period 0 has the usual times, and period k + 1 is the caller's period k.
pub(crate) struct Traffic<'a> {
    /// When each period ends and the next starts. The last is infinite.
    pub ends: Buf<'a, f64>,
    /// For each profile and period.
    paces: Buf<'a, Pace<'a>>,
    /// A leg's usual time over its least, unless a period has its own matrix.
    per_least: Option<f64>,
}

impl<'a> Traffic<'a> {
    pub(super) fn new(problem: &'a Problem<'_>, origin: f64, workspace: &'a Workspace) -> Result<Self> {
        let periods = problem.rows::<2>(Array::Periods);
        let mut paces = workspace.with_capacity(problem.profiles() * (periods.len() + 1))?;
        for profile in (0..problem.profiles()).map(|profile| problem.timed_by(profile)) {
            paces.push(Pace { slowdown: 1.0, durations: None });
            paces.extend(periods.iter().enumerate().map(|(period, row)| Pace {
                slowdown: row[1],
                durations: Some(problem.period_matrix(period, profile)).filter(|values| !values.is_empty()),
            }));
        }
        let ends = periods.iter().map(|row| row[0] - origin).chain([f64::INFINITY]);
        let least = paces.iter().map(|pace| pace.slowdown).fold(1.0, f64::min);
        let per_least = paces.iter().all(|pace| pace.durations.is_none()).then_some(1.0 / least);
        Ok(Self { ends: workspace.collect(ends)?, paces, per_least })
    }

    /// The leg that takes this long at its fastest, where the periods slow all legs alike.
    #[inline(always)]
    pub fn scaled(&self, least: f64) -> Option<TimedLeg<'_>> {
        Some(TimedLeg {
            ends: &self.ends,
            paces: &self.paces,
            cell: usize::MAX,
            usual: least * self.per_least?,
            pace: 1.0,
        })
    }

    /// At least 1.
    #[inline(always)]
    pub fn periods(&self) -> usize {
        self.ends.len()
    }

    /// A profile's travel times in each period.
    #[inline(always)]
    pub fn paces(&self, profile: &Profile<'_>) -> &[Pace<'a>] {
        &self.paces[profile.number as usize * self.periods()..][..self.periods()]
    }

    /// A leg that is not forbidden, for a vehicle that multiplies times by `pace`. `usual` is its time at speed 1.
    #[inline(always)]
    pub fn leg(
        &self,
        travel: &Travel<'_>,
        profile: &Profile<'_>,
        pace: f64,
        nodes: [u32; 2],
        usual: f64,
    ) -> TimedLeg<'_> {
        let is_empty = nodes.contains(&NOWHERE) || nodes[0] == nodes[1];
        let cell = if is_empty { usize::MAX } else { travel.cell(nodes[0], nodes[1]) };
        TimedLeg { ends: &self.ends, paces: self.paces(profile), cell, usual, pace }
    }
}

/// One leg of one vehicle through the day.
#[derive(Clone, Copy)]
pub(crate) struct TimedLeg<'t> {
    pub ends: &'t [f64],
    paces: &'t [Pace<'t>],
    /// Past the end of the matrices, for a leg that goes nowhere.
    cell: usize,
    usual: f64,
    pace: f64,
}

impl TimedLeg<'_> {
    /// How long it would take if a period lasted for all of it.
    #[inline(always)]
    pub fn time_in(&self, period: usize) -> f64 {
        let Pace { slowdown, durations } = self.paces[period];
        durations.and_then(|values| values.get(self.cell)).unwrap_or(&self.usual) * slowdown * self.pace
    }

    /// The period of a departure. One at the very end of a period belongs to it, which matters only for a leg of no time.
    #[inline(always)]
    pub fn period_at(&self, time: f64) -> usize {
        self.ends.partition_point(|&end| end < time)
    }

    /// `period` may be any, and becomes that of the arrival. One near the departure saves time.
    #[inline(always)]
    pub fn arrival(&self, departure: f64, period: &mut usize) -> f64 {
        while *period > 0 && self.ends[*period - 1] >= departure {
            *period -= 1;
        }
        while self.ends[*period] < departure {
            *period += 1;
        }
        let (mut time, mut left) = (departure, 1.0);
        loop {
            let (whole, end) = (self.time_in(*period), self.ends[*period]);
            if time + left * whole <= end {
                return time + left * whole;
            }
            (*period, time, left) = (*period + 1, end, left - (end - time) / whole);
        }
    }

    /// Drives the share `left` of it from `time`, but not past `until`. Returns the time, and the share then left.
    #[inline(always)]
    pub(super) fn drive<T: Time>(&self, mut time: T, mut left: T, until: Option<T>, horizon: &Horizon) -> (T, T) {
        for period in self.period_at(time.value())..self.ends.len() {
            let (whole, end) = (self.time_in(period), T::from(self.ends[period]));
            if whole == 0.0 && !time.exceeds(end, horizon) {
                break;
            } else if whole == 0.0 || time.is_above(end, horizon) {
                continue;
            }
            let (arrival, stop) = (time + left * whole, until.filter(|&until| !until.is_above(end, horizon)));
            if !arrival.is_above(stop.unwrap_or(end), horizon) {
                return (arrival, T::from(0.0));
            }
            (time, left) = (stop.unwrap_or(end), (arrival - stop.unwrap_or(end)) * (1.0 / whole));
            if stop.is_some() {
                return (time, left);
            }
        }
        (time, T::from(0.0))
    }

    /// The last departure that arrives by this time. `period` is as in [`Self::arrival`].
    #[inline(always)]
    pub fn latest_departure(&self, arrival: f64, period: &mut usize) -> f64 {
        while *period > 0 && self.ends[*period - 1] > arrival {
            *period -= 1;
        }
        while *period + 1 < self.ends.len() && self.ends[*period] <= arrival {
            *period += 1;
        }
        let (mut time, mut left) = (arrival, 1.0);
        loop {
            let whole = self.time_in(*period);
            match period.checked_sub(1).map(|before| self.ends[before]) {
                Some(start) if time - left * whole < start => {
                    (*period, time, left) = (*period - 1, start, left - (time - start) / whole);
                }
                _ => return time - left * whole,
            }
        }
    }

    /// The least time spent driving it, whenever the vehicle leaves and wherever it pauses.
    pub fn fastest(&self) -> f64 {
        (0..self.ends.len()).map(|period| self.time_in(period)).fold(f64::INFINITY, f64::min)
    }
}
