//! Times of day, dates and windows, as people write them.

use crate::clock::{DAY, day_number};

/// Which comes first in 07/01/2030.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    /// 7 January.
    DayFirst,
    /// 1 July.
    MonthFirst,
}

/// A date as written, as days from 1970-01-01 in each [`DateOrder`] that makes it a date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Date(pub(super) [Option<i32>; 2]);

/// Which clock a time of day is written by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dial {
    /// That with am and pm.
    Twelve,
    /// That on which 02:00 is at night.
    TwentyFour,
    /// 2:00 could be either.
    Either,
}

/// A point in time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Moment {
    /// A number, and the seconds since midnight if it can be read as 9, 9.30 or 930 o'clock.
    Bare(f64, Option<f64>),
    /// Seconds since midnight. They pass a day if a later day was named, as in "01:30+1".
    Clock(f64, Dial),
    /// A date, perhaps with seconds since its midnight, and with the seconds that its clock is ahead of UTC.
    Dated(Date, Option<f64>, Option<i32>),
}

/// A window whose ends may be open.
pub(super) type Span = [Option<Moment>; 2];

impl Moment {
    /// Reads "540", "09:00", "9 am", "9h30", "01:30+1", "2030-01-07T09:00:00Z", "7.1.2030 9:00" and the like.
    pub fn parse(text: &str) -> Option<Self> {
        Self::of_tidy(&tidy(text))
    }

    fn of_tidy(text: &str) -> Option<Self> {
        let text = text.trim();
        if let Some((date, rest)) = date(text) {
            if rest.is_empty() {
                return Some(Self::Dated(date, None, None));
            }
            let (time, offset) = without_offset(rest.strip_prefix(['t', ' ', ','])?.trim())?;
            return Some(Self::Dated(date, Some(time_of_day(time)?.0), offset));
        }
        if text.starts_with(|c: char| c.is_ascii_digit())
            && text.bytes().all(|c| matches!(c, b'0'..=b'9' | b'.' | b','))
        {
            return bare(text);
        }
        let (time, days) = match text.split_once('+') {
            Some((time, days)) => (time.trim_end_matches([' ', '(']), whole(days.trim_end_matches([')', 'd']), 3)?),
            None => (text, 0),
        };
        let (time, dial) = time_of_day(time)?;
        Some(Self::Clock(time + (days * DAY) as f64, if days > 0 { Dial::TwentyFour } else { dial }))
    }

    pub(super) fn is_bare(self) -> bool {
        matches!(self, Self::Bare(..))
    }
}

fn tidy(text: &str) -> String {
    let plain = |c: char| match c {
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '~' | '～' => '-',
        '\n' => ';',
        '：' => ':',
        _ if c.is_whitespace() => ' ',
        _ => c.to_ascii_lowercase(),
    };
    text.trim().trim_start_matches('\'').chars().map(plain).collect()
}

fn whole(digits: &str, most_digits: usize) -> Option<i64> {
    let fits = digits.len() <= most_digits && digits.bytes().all(|c| c.is_ascii_digit());
    digits.parse().ok().filter(|_| fits)
}

fn bare(text: &str) -> Option<Moment> {
    let (before, after) = text.split_once(['.', ',']).unwrap_or((text, ""));
    if text.contains(',') && after.len() == 3 {
        return None;
    }
    let value: f64 = text.replace(',', ".").parse().ok().filter(|&value| value <= 1e90)?;
    let seconds =
        |hours: i64, minutes: i64| (hours <= 24 && minutes < 60).then_some((hours * 3600 + minutes * 60) as f64);
    let clock = match (whole(before, 4), after) {
        (Some(digits), "") if before.len() > 2 => seconds(digits / 100, digits % 100),
        (Some(hours @ ..=24), "" | "0" | "5" | "75") => Some(hours as f64 * 3600.0 + value.fract() * 3600.0),
        // These may be minutes or parts of an hour.
        (_, "25" | "50") if !before.starts_with('0') => None,
        (Some(hours), _) if after.len() == 2 => whole(after, 2).and_then(|minutes| seconds(hours, minutes)),
        _ => None,
    };
    // Only a clock is padded, as in 0900 and 09.30.
    let is_padded = before.starts_with('0') && matches!((before.len(), after.len()), (4, 0) | (2, 2));
    Some(clock.filter(|_| is_padded).map_or(Moment::Bare(value, clock), |time| Moment::Clock(time, Dial::TwentyFour)))
}

/// Splits off "am" or "pm", as the hours to add.
fn without_half(text: &str) -> (&str, Option<i64>) {
    let halves = [("am", 0), ("a.m.", 0), ("a.m", 0), ("a", 0), ("pm", 12), ("p.m.", 12), ("p.m", 12), ("p", 12)];
    let split = halves.into_iter().find_map(|(word, hours)| Some((text.strip_suffix(word)?.trim_end(), Some(hours))));
    split.unwrap_or((text, None))
}

fn time_of_day(text: &str) -> Option<(f64, Dial)> {
    match text {
        "noon" | "midday" | "12 noon" => return Some((12.0 * 3600.0, Dial::Twelve)),
        "midnight" => return Some((0.0, Dial::Twelve)),
        _ => {}
    }
    let (text, half) = without_half(text);
    let is_plain = !text.starts_with('0') && !text.contains(['h', 'u']);
    let text =
        ["uhr", "uur", "hrs", "h", "u"].iter().find_map(|word| text.strip_suffix(word)).unwrap_or(text).trim_end();
    let (hours, rest) = text.split_once([':', '.', 'h', 'u']).unwrap_or((text, "00"));
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "0"));
    let (hours, minutes) = (whole(hours, 2)?, whole(minutes, 2).filter(|&value| value < 60 && minutes.len() == 2)?);
    let seconds: f64 = seconds.parse().ok().filter(|seconds| (0.0..60.0).contains(seconds))?;
    let (hours, dial) = match half {
        Some(half) if (1..=12).contains(&hours) => (hours % 12 + half, Dial::Twelve),
        Some(half) if hours / 12 * 12 != half => return None,
        None if is_plain && hours <= 12 => (hours, Dial::Either),
        _ => (hours, Dial::TwentyFour),
    };
    Some(((hours * 3600 + minutes * 60) as f64 + seconds, dial))
}

fn without_offset(text: &str) -> Option<(&str, Option<i32>)> {
    if let Some(time) = ["z", "utc", "gmt"].iter().find_map(|zone| text.strip_suffix(zone)) {
        return Some((time.trim_end(), Some(0)));
    }
    let Some(at) = text.find(['+', '-']) else { return Some((text, None)) };
    let digits = text[at + 1..].replace(':', "");
    let minutes = match (whole(&digits, 4)?, digits.len()) {
        (hours, 2) => hours * 60,
        (both, 4) => both / 100 * 60 + both % 100,
        _ => return None,
    };
    let sign = if text[at..].starts_with('-') { -60 } else { 60 };
    (minutes <= 14 * 60).then(|| (text[..at].trim_end(), Some(sign * minutes as i32)))
}

/// The date that a text begins with, and the rest.
fn date(text: &str) -> Option<(Date, &str)> {
    // A time such as 09:30 is the usual other text.
    text.bytes().take(3).all(|byte| byte != b':').then(|| numeric_date(text).or_else(|| named_date(text)))?
}

/// A date such as "7 Jan 2030", "07-Jan-30" or "January 7, 2030".
fn named_date(text: &str) -> Option<(Date, &str)> {
    const MONTHS: &str = "january february march april may june july august september october november december";
    let (mut words, mut rest) = ([""; 3], text);
    for word in &mut words {
        let text = rest.trim_start_matches([' ', ',', '-', '.', '/']);
        (*word, rest) = text.split_at(text.find([' ', ',', '-', '.', '/']).unwrap_or(text.len()));
    }
    let is_word = |word: &str| word.len() >= 3 && word.as_bytes()[0].is_ascii_alphabetic();
    let month = |word: &str| is_word(word).then(|| MONTHS.split(' ').position(|name| name.starts_with(word)))?;
    let (month, day) = month(words[0]).zip(Some(words[1])).or_else(|| month(words[1]).zip(Some(words[0])))?;
    let day = whole(day.trim_end_matches(|c: char| c.is_ascii_alphabetic()), 2)?;
    let (year, month) = (whole(words[2], 4)? + if words[2].len() == 2 { 2000 } else { 0 }, month as i64 + 1);
    Some((Date([Some(day_number(year, month, day)?); 2]), rest))
}

fn numeric_date(text: &str) -> Option<(Date, &str)> {
    let (digits, rest) = text.split_at(text.find(['t', ' ', ',']).unwrap_or(text.len()));
    let mark = digits.chars().find(|c| !c.is_ascii_digit()).filter(|mark| matches!(mark, '-' | '/' | '.'))?;
    let [a, b, c] = digits.split(mark).collect::<Vec<_>>()[..] else { return None };
    let day = |year: &str, month, day| {
        let century = if year.len() == 2 && mark != '-' { 2000 } else { 0 };
        day_number(whole(year, 4)? + century, whole(month, 2)?, whole(day, 2)?)
    };
    let readings = match (a.len(), mark) {
        (4, _) => [day(a, b, c); 2],
        (_, '.') => [day(c, b, a); 2],
        _ => [day(c, b, a), day(c, a, b)],
    };
    (readings != [None; 2]).then_some((Date(readings), rest))
}

/// Whether a cell says that there is no limit.
pub(super) fn is_open(cell: &str) -> bool {
    const WORDS: &[&str] =
        &["-", "–", "any", "anytime", "any time", "all day", "none", "n/a", "na", "null", "flexible", "inf"];
    // It is asked of most cells, and the first byte rules out nearly all.
    match cell.as_bytes().first() {
        None => true,
        Some(b'-' | b'a' | b'A' | b'n' | b'N' | b'f' | b'F' | b'i' | b'I' | 0x80..) => {
            WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word))
        }
        Some(_) => false,
    }
}

/// Whether a cell is surely a time of day or a timestamp. "12a" is a house number, "0612" a code, and "2h" a duration.
pub(super) fn is_time(cell: &str) -> bool {
    let has_mark = cell.len() < 40 && (cell.contains(':') || cell.ends_with(['m', 'M']));
    has_mark && matches!(Moment::parse(cell), Some(Moment::Clock(..) | Moment::Dated(_, Some(_), _)))
}

pub(super) fn is_date(cell: &str) -> bool {
    cell.len() < 40 && matches!(Moment::parse(cell), Some(Moment::Dated(_, None, _)))
}

/// Whether a cell is surely a window. "10-12" may be a zone or a size.
pub(super) fn is_window(cell: &str) -> bool {
    let has_mark = cell.len() < 400 && (cell.contains([':', 'm', 'M', 'h', 'H']) || cell.contains("noon"));
    has_mark && spans(cell).is_some_and(|spans| spans.iter().flatten().flatten().any(|moment| !moment.is_bare()))
}

/// Reads windows such as "09:00-12:00", "9-11am; 2-4pm", "before 12:00" and "after 14:00".
pub(super) fn spans(cell: &str) -> Option<Vec<Span>> {
    let text = tidy(cell);
    let text = if text.contains(' ') { text.replace(" and ", ";").replace(" or ", ";") } else { text };
    let each = |text: &str, marks: &[char]| -> Option<Vec<Span>> {
        text.split(marks).map(str::trim).filter(|part| !part.is_empty()).map(span).collect()
    };
    // Commas and slashes are parts of dates and numbers too, so they part windows only where nothing else reads.
    let (text, between) = match text.strip_prefix("between ") {
        Some(rest) => (rest.replacen(';', "-", 1), true),
        None => (text, false),
    };
    let marks: [&[char]; 4] = [&[';', '|', '&'], &[';', '|', '&', ','], &[';', '|', '&', ',', '/'], &[' ']];
    marks[..if between { 1 } else { 4 }].iter().find_map(|marks| each(&text, marks)).filter(|spans| !spans.is_empty())
}

fn span(text: &str) -> Option<Span> {
    let after = |words: &[&str]| words.iter().find_map(|word| Moment::of_tidy(text.strip_prefix(word)?));
    if let Some(end) = after(&["before", "by", "until", "till", "latest", "pre", "bis", "vor", "<=", "<", "-"]) {
        return Some([None, Some(end)]);
    }
    let open_ended = || Moment::of_tidy(text.strip_suffix(['-', '+'])?);
    if let Some(start) = after(&["after", "from", "not before", "ab", "nach", ">=", ">"]).or_else(open_ended) {
        return Some([Some(start), None]);
    }
    let text = text.strip_prefix("from ").unwrap_or(text);
    // A long text has no window, and trying each of its dashes would take quadratic time.
    let has_spaces = text.contains(' ');
    let marks = [" - ", " to ", " until ", " till ", " bis ", " tot ", " à ", "-", "/"]
        .into_iter()
        .filter(|mark| text.len() < 100 && (has_spaces || mark.len() == 1));
    let mut cuts = marks.flat_map(|mark| text.match_indices(mark));
    cuts.find_map(|(at, mark)| ends(text[..at].trim(), text[at + mark.len()..].trim()))
}

fn ends(first: &str, second: &str) -> Option<Span> {
    let (mut start, end) = (Moment::of_tidy(first)?, Moment::of_tidy(second)?);
    if matches!(start, Moment::Dated(..)) && end.is_bare() {
        return None;
    }
    // In "2-4pm" and "11-1pm" the start is the last such time before the end.
    if let (Moment::Bare(_, Some(from)) | Moment::Clock(from, Dial::Either), Moment::Clock(to, Dial::Twelve)) =
        (start, end)
        && without_half(second).1.is_some()
        && from < 13.0 * 3600.0
    {
        let (morning, half) = (from % 43_200.0, 43_200.0);
        start =
            Moment::Clock(if morning + half <= to || morning > to { morning + half } else { morning }, Dial::Twelve);
    }
    Some([Some(start), Some(end)])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hours(cell: &str) -> Option<Vec<[f64; 2]>> {
        let hour = |moment, open| match moment {
            Some(Moment::Clock(seconds, _) | Moment::Bare(_, Some(seconds)) | Moment::Dated(_, Some(seconds), _)) => {
                seconds / 3600.0
            }
            _ => open,
        };
        Some(spans(cell)?.into_iter().map(|[start, end]| [hour(start, 0.0), hour(end, 99.0)]).collect())
    }

    #[test]
    fn a_window_has_many_spellings() {
        let spellings = "09:30-14:00|9:30 – 14:00|9.30-14.00|0930-1400|9h30-14h|9:30am-2pm|9:30 A.M. to 2:00 P.M.|9:30-2pm|\
            09:30:00 - 14:00:00|9:30 bis 14 Uhr|between 9:30 and 14:00|from 9:30 to 14:00|9:30\u{202f}AM–2\u{202f}PM|\
            2030-01-07 09:30 - 2030-01-07 14:00|2030-01-07T09:30:00+01:00/2030-01-07T14:00:00+01:00|7.1.2030 9:30 - 14:00|\
            2030-01-07 09:30-14:00|7 Jan 2030 9:30 - 14:00|January 7th, 2030 9:30 AM to 2 PM";
        spellings.split('|').for_each(|cell| assert_eq!(hours(cell), Some(vec![[9.5, 14.0]]), "{cell}"));
        for cell in
            ["9-11am; 2-4pm", "09:00-11:00, 14:00-16:00", "9-11 / 14-16", "9-11 or 14-16", "9-11\n14-16", "9-11,14-16"]
        {
            assert_eq!(hours(cell), Some(vec![[9.0, 11.0], [14.0, 16.0]]), "{cell}");
        }
        let others = [
            ("by noon", [0.0, 12.0]),
            ("after 2pm", [14.0, 99.0]),
            ("12am-12pm", [0.0, 12.0]),
            ("10-2am", [22.0, 2.0]),
        ];
        others.into_iter().for_each(|(cell, window)| assert_eq!(hours(cell), Some(vec![window]), "{cell}"));
    }

    #[test]
    fn other_text_is_no_window() {
        for cell in
            ["morning", "09:00", "9:75-10:00", "14am-3pm", "2030-01-07", "2030-02-30 9:00-10:00", "9:5-10:00", ";"]
        {
            assert_eq!(hours(cell), None, "{cell}");
        }
    }
}
