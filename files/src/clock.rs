//! The problem's times as times of day and dates.

use std::fmt::{self, Display, Formatter};

use jiff::SignedDuration;
use jiff::civil::Date;

use super::units::TimeUnit;

pub(super) const DAY: i64 = 86_400;

/// The problem's time 0 is a midnight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clock {
    /// The unit of the problem's times.
    pub unit: TimeUnit,
    /// The day of that midnight, counted from 1970-01-01, if the input gave dates.
    pub day: Option<i64>,
    /// The seconds that the clock is ahead of UTC, if the input's timestamps said.
    pub utc_offset: Option<i32>,
}

impl Clock {
    /// A time to the nearest minute: "09:05", or "01:30 +1" on the next day, or with dates "2030-01-07 09:05".
    pub fn show(self, time: f64) -> impl Display {
        Shown(self.day, libm::round(time * self.unit.seconds() / 60.0) as i64)
    }

    /// A time to the nearest minute and with no date: "09:05", or "01:30 +1" on the next day.
    pub fn time_of_day(self, time: f64) -> impl Display {
        Self { day: None, ..self }.show(time)
    }

    /// A time as the number in a workbook's cell: days since time 0, or with dates since 1899-12-30.
    pub fn serial(self, time: f64) -> f64 {
        time * self.unit.seconds() / DAY as f64 + self.day.map_or(0.0, |day| (day + SERIAL_OF_1970) as f64)
    }
}

pub(super) const SERIAL_OF_1970: i64 = 25_569;

/// A first day, and the minutes since its start.
struct Shown(Option<i64>, i64);

impl Display for Shown {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (days, minute) = (self.1.div_euclid(DAY / 60), self.1.rem_euclid(DAY / 60));
        let time = format!("{:02}:{:02}", minute / 60, minute % 60);
        match self.0.map(|first| date(first + days)) {
            Some(date) => f.pad(&format!("{date} {time}")),
            None if days == 0 => f.pad(&time),
            None => f.pad(&format!("{time} {days:+}")),
        }
    }
}

const EPOCH: Date = jiff::civil::date(1970, 1, 1);

/// The days from 1970-01-01 to a date, if it is one from 1900 on.
pub(super) fn day_number(year: i64, month: i64, day: i64) -> Option<i32> {
    let date = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    (year >= 1900).then(|| (date.duration_since(EPOCH).as_secs() / DAY) as i32)
}

/// The date of a day counted from 1970-01-01.
pub(super) fn date(day: i64) -> Date {
    EPOCH.saturating_add(SignedDuration::from_secs(day.saturating_mul(DAY)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_shown_to_the_minute_with_their_day() {
        let clock = Clock { unit: TimeUnit::Minute, day: None, utc_offset: None };
        assert_eq!([544.6, 1530.0].map(|time| clock.show(time).to_string()), ["09:05", "01:30 +1"]);
        let clock = Clock { day: day_number(2028, 2, 28).map(i64::from), ..clock };
        assert_eq!(clock.show(1530.0).to_string(), "2028-02-29 01:30");
        assert_eq!([day_number(2030, 1, 7), day_number(2030, 2, 29)], [Some(21_921), None]);
    }
}
