//! Rules out places on a route with breaks, which its plain summaries would let through to the forward pass.
//!
//! Each client keeps its earliest and latest times for each number of breaks taken so far. They are worked out when a
//! route is first asked about, and dropped when it changes.

use super::classes::ClassFacts;
use super::part::Part;
use super::summary::Stop;
use crate::error::Result;
use crate::model::rich::{Rest, Windows};
use crate::model::rich::{later, sooner};
use crate::workspace::{Buf, Workspace};

/// A class with more breaks than this is left to the forward pass.
const MOST_BREAKS: usize = 3;

/// A time for each number of breaks taken.
type Times = [f64; MOST_BREAKS + 1];

pub struct BreakTimes<'w> {
    /// For each client: the earliest times to leave it, and the latest to reach it.
    times: Buf<'w, [Times; 2]>,
    is_known: Buf<'w, bool>,
}

struct Pass<'p> {
    part: &'p Part<'p>,
    rests: &'p [Rest],
}

impl<'w> BreakTimes<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        Ok(Self { times: workspace.with_capacity(0)?, is_known: workspace.with_capacity(0)? })
    }

    pub fn reset(&mut self, part: &Part<'_>, slots: usize) -> Result<()> {
        let clients = if part.rich.fleet.breaks.is_empty() { 0 } else { part.clients.len() };
        self.times.refill(clients, [[0.0; MOST_BREAKS + 1]; 2])?;
        self.is_known.refill(slots, false)
    }

    #[inline(always)]
    pub fn forget(&mut self, slot: u32) {
        self.is_known[slot as usize] = false;
    }

    /// False if there is no time for `stop` after `stops[place]`, on the route in a slot.
    pub fn allow(
        &mut self,
        part: &Part<'_>,
        facts: &ClassFacts<'_>,
        (slot, stops): (u32, &[Stop]),
        place: usize,
        stop: &Stop,
    ) -> bool {
        let class = facts.class;
        if !(1..=MOST_BREAKS).contains(&(class.breaks.len as usize))
            || class.reload_depots.len > 0
            || class.kept.departure.is_some()
        {
            return true;
        }
        let (pass, last) = (Pass { part, rests: class.breaks.of(&part.rich.fleet.breaks) }, stops.len() - 1);
        let first: Times = std::array::from_fn(|taken| if taken == 0 { stops[0].ready } else { f64::INFINITY });
        let end: Times =
            std::array::from_fn(|taken| if taken == pass.rests.len() { stops[last].late } else { f64::NEG_INFINITY });
        if !std::mem::replace(&mut self.is_known[slot as usize], true) {
            let (mut ready, mut latest) = (first, end);
            for step in 1..last {
                let (ahead, behind) = (&stops[step], &stops[last - step]);
                ready = pass.leave(pass.drive(ready, stops[step - 1].leg[1] * class.pace), ahead);
                latest = pass.reach_by(latest, behind.leg[1] * class.pace, behind);
                (self.times[ahead.client as usize][0], self.times[behind.client as usize][1]) = (ready, latest);
            }
        }
        let (before, after) = (&stops[place], &stops[place + 1]);
        let ready = if place == 0 { first } else { self.times[before.client as usize][0] };
        let latest = if place + 1 == last { end } else { self.times[after.client as usize][1] };
        let time = |from: &Stop, to: &Stop| facts.kernel.leg(&from.location, &to.location)[1] * class.pace;
        let arrival = pass.drive(pass.leave(pass.drive(ready, time(before, stop)), stop), time(stop, after));
        arrival.iter().zip(latest).any(|(&arrival, latest)| arrival <= latest)
    }
}

impl Pass<'_> {
    /// The first time from `time` on that lies in one of the windows.
    #[inline(always)]
    fn first_start(&self, windows: &Windows, late: f64, time: f64) -> f64 {
        let mut several = windows.several.of(&self.part.rich.windows).iter();
        let early =
            several.find(|window| time <= self.part.deadline(window[1])).map_or(windows.early, |window| window[0]);
        if time <= late { later(time, early) } else { f64::INFINITY }
    }

    /// The last time up to `time` that does.
    #[inline(always)]
    fn last_start(&self, windows: &Windows, late: f64, time: f64) -> f64 {
        let all = windows.several.of(&self.part.rich.windows);
        let gap = all.windows(2).find(|pair| time < pair[1][0]).map(|pair| self.part.deadline(pair[0][1]));
        if time >= windows.early { sooner(time, gap.unwrap_or(late)) } else { f64::NEG_INFINITY }
    }

    /// The earliest arrivals after a leg, with any breaks on the way.
    #[inline(always)]
    fn drive(&self, ready: Times, travel: f64) -> Times {
        let mut arrivals = ready.map(|ready| ready + travel);
        for (taken, &ready) in ready.iter().enumerate().take(self.rests.len()).filter(|(_, ready)| ready.is_finite()) {
            let (mut free, mut driven) = (ready, ready + travel);
            for (rank, rest) in self.rests.iter().enumerate().skip(taken) {
                free = self.first_start(&rest.windows, self.part.deadline(rest.windows.late), free) + rest.duration;
                driven += rest.duration;
                arrivals[rank + 1] = sooner(arrivals[rank + 1], later(free, driven));
            }
        }
        arrivals
    }

    #[inline(always)]
    fn leave(&self, arrivals: Times, stop: &Stop) -> Times {
        let windows = &self.part.rich.task(stop.location.id).windows;
        arrivals.map(|arrival| self.first_start(windows, stop.late, arrival) + stop.work)
    }

    /// The latest arrivals at a stop, from those at the end of the leg after it.
    #[inline(always)]
    fn reach_by(&self, next: Times, travel: f64, stop: &Stop) -> Times {
        let mut leave_by = next.map(|latest| latest - travel);
        for (taken, &latest) in next.iter().enumerate().skip(1).filter(|(_, latest)| latest.is_finite()) {
            let (mut free, mut driven) = (latest, latest - travel);
            for (rank, rest) in self.rests[..taken].iter().enumerate().rev() {
                free = self.last_start(&rest.windows, self.part.deadline(rest.windows.late), free - rest.duration);
                driven -= rest.duration;
                leave_by[rank] = later(leave_by[rank], sooner(free, driven));
            }
        }
        let windows = &self.part.rich.task(stop.location.id).windows;
        leave_by.map(|leave_by| self.last_start(windows, stop.late, leave_by - stop.work))
    }
}
