//! Times relative to the start of the day, and windows.

use crate::error::Result;
use crate::model::arrays::Array;
use crate::model::limits::TOLERANCE;
use crate::model::problem::Problem;
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

/// A start may pass its window by this share of the time since the origin: the noise of summing.
const TIME_TOLERANCE: f64 = 1e-12;

/// Times from here on are timestamps, which would swamp the fractions of a second.
const TIMESTAMP: f64 = 1e6;

/// What is taken off every time of the caller's.
pub(super) fn origin(problem: &Problem<'_>) -> f64 {
    use Array::*;
    // Only starts count, as a window that never closes may have any huge end.
    let columns = [
        (TimeWindow, 0),
        (DepotWindow, 0),
        (Shift, 0),
        (ReleaseTime, 0),
        (Periods, 0),
        (ClientWindows, 1),
        (BreakWindows, 1),
    ];
    let starts = |(array, column): (Array, usize)| {
        problem.array(array, 0).iter().skip(column).step_by(array.entry().columns.len())
    };
    let first = columns.into_iter().flat_map(starts).copied().filter(|&time| time > 0.0).fold(f64::INFINITY, f64::min);
    if first.is_finite() && first >= TIMESTAMP { libm::floor(first) } else { 0.0 }
}

/// The last time that is not after `latest`. A timestamp was itself rounded to its last bit.
#[inline(always)]
pub(crate) fn with_tolerance(latest: f64, origin: f64) -> f64 {
    latest + (TIME_TOLERANCE * latest.abs() + f64::EPSILON * origin)
}

/// The first time that is clearly after this one.
#[inline]
pub(super) fn just_after(time: f64, origin: f64) -> f64 {
    time + 4.0 * (with_tolerance(time, origin) - time)
}

/// A run of places in a buffer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Span {
    pub start: u32,
    pub len: u32,
}

impl Span {
    pub fn between(start: usize, end: usize) -> Self {
        Self { start: start as u32, len: (end - start) as u32 }
    }

    #[inline(always)]
    pub fn of<T>(self, items: &[T]) -> &[T] {
        &items[self.start as usize..][..self.len as usize]
    }
}

/// When something may start.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Windows {
    /// The start of the first window and the end of the last.
    pub early: f64,
    pub late: f64,
    /// Where there are several: all of them, apart and in order.
    pub several: Span,
}

impl Windows {
    pub fn single([early, late]: [f64; 2], origin: f64) -> Self {
        Self { early: early - origin, late: late - origin, several: Span::default() }
    }

    pub fn always(origin: f64) -> Self {
        Self::single([0.0, f64::INFINITY], origin)
    }

    /// Cuts off what lies before a time. If that is all, the time itself is left.
    pub fn open_from(&mut self, time: f64, pool: &mut [[f64; 2]]) {
        while self.several.len > 1 && pool[self.several.start as usize][1] < time {
            self.several = Span { start: self.several.start + 1, len: self.several.len - 1 };
        }
        self.early = later(time, self.several.of(pool).first().map_or(self.early, |first| first[0]));
        self.set_late(later(self.late, time), pool);
    }

    /// Cuts off what lies after a time. If that is all, the first moment is left.
    pub fn close_by(&mut self, time: f64, pool: &mut [[f64; 2]]) {
        while self.several.len > 1 && self.several.of(pool)[self.several.len as usize - 1][0] > time {
            self.several.len -= 1;
        }
        let late = self.several.of(pool).last().map_or(self.late, |last| last[1]);
        self.set_late(later(self.early, sooner(late, time)), pool);
    }

    /// Moves the end of the last window.
    pub fn set_late(&mut self, late: f64, pool: &mut [[f64; 2]]) {
        self.late = late;
        match &mut pool[self.several.start as usize..][..self.several.len as usize] {
            [first, .., last] => (first[0], last[1]) = (self.early, late),
            _ => self.several = Span::default(),
        }
    }
}

/// Joins each owner's windows where they overlap, appends them to `pool` if several are left, and passes them on.
pub(super) fn gather(
    rows: impl Iterator<Item = [f64; 3]>,
    origin: f64,
    pool: &mut Buf<'_, [f64; 2]>,
    workspace: &Workspace,
    mut set: impl FnMut(usize, Windows),
) -> Result<()> {
    let mut rows = workspace.collect(rows)?;
    rows.order_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    for owned in rows.chunk_by(|a, b| a[0] == b[0]) {
        let first = pool.len();
        for &[_, early, late] in owned {
            match pool[first..].last_mut().filter(|last| early - origin <= last[1]) {
                Some(last) => last[1] = last[1].max(late - origin),
                None => pool.try_push([early - origin, late - origin])?,
            }
        }
        let (early, late) = (pool[first][0], pool[pool.len() - 1][1]);
        if pool.len() == first + 1 {
            pool.truncate(first);
        }
        set(owned[0][0] as usize, Windows { early, late, several: Span::between(first, pool.len()) });
    }
    Ok(())
}

#[inline(always)]
pub fn later(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn sooner(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Whether one list of amounts comes before another, where those that differ by mere rounding count as equal.
#[inline]
pub(super) fn is_lower(a: &[f64], b: &[f64]) -> bool {
    let differs = |(a, b): &(&f64, &f64)| (*a - *b).abs() > TOLERANCE * sooner(a.abs(), b.abs());
    a.iter().zip(b).find(differs).is_some_and(|(a, b)| a < b)
}
