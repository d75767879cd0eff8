//! Units of distance and time.

/// A unit of distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DistanceUnit {
    /// m
    Metre,
    /// km
    Kilometre,
    /// mi
    Mile,
}

impl DistanceUnit {
    /// Its short name.
    pub fn symbol(self) -> &'static str {
        ["m", "km", "mi"][self as usize]
    }

    /// Its length in metres.
    pub fn metres(self) -> f64 {
        [1.0, 1000.0, 1609.344][self as usize]
    }
}

/// A unit of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeUnit {
    /// s
    Second,
    /// min
    Minute,
    /// h
    Hour,
}

impl TimeUnit {
    /// Its short name.
    pub fn symbol(self) -> &'static str {
        ["s", "min", "h"][self as usize]
    }

    /// Its length in seconds.
    pub fn seconds(self) -> f64 {
        [1.0, 60.0, 3600.0][self as usize]
    }
}

/// A unit that a header or a flag may name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    /// Of time.
    Time(TimeUnit),
    /// Of distance.
    Distance(DistanceUnit),
    /// A distance for each unit of time.
    Speed(DistanceUnit, TimeUnit),
    /// A mass: its symbol, and its size in kilograms.
    Mass(&'static str, f64),
    /// A volume: its symbol, and its size in litres.
    Volume(&'static str, f64),
}

#[rustfmt::skip]
const SPELLINGS: &[(&str, Unit)] = &[
    ("s sec secs second seconds", Unit::Time(TimeUnit::Second)),
    ("min mins minute minutes minuten", Unit::Time(TimeUnit::Minute)),
    ("h hr hrs hour hours std", Unit::Time(TimeUnit::Hour)),
    ("m meter meters metre metres", Unit::Distance(DistanceUnit::Metre)),
    ("km kms kilometer kilometers kilometre kilometres", Unit::Distance(DistanceUnit::Kilometre)),
    ("mi mile miles", Unit::Distance(DistanceUnit::Mile)),
    ("kmh kph kmph", Unit::Speed(DistanceUnit::Kilometre, TimeUnit::Hour)),
    ("mph", Unit::Speed(DistanceUnit::Mile, TimeUnit::Hour)),
    ("mps", Unit::Speed(DistanceUnit::Metre, TimeUnit::Second)),
    ("g gram grams", Unit::Mass("g", 0.001)),
    ("kg kgs kilo kilos kilogram kilograms", Unit::Mass("kg", 1.0)),
    ("t ton tons tonne tonnes", Unit::Mass("t", 1000.0)),
    ("lb lbs pound pounds", Unit::Mass("lb", 0.453_592_37)),
    ("l ltr ltrs liter liters litre litres", Unit::Volume("l", 1.0)),
    ("m3 m³ cbm", Unit::Volume("m³", 1000.0)),
    ("ft3 ft³ cuft", Unit::Volume("ft³", 28.316_846_592)),
    ("gal gallon gallons", Unit::Volume("gal", 3.785_411_784)),
];

impl Unit {
    /// The unit that a word such as "kg" or "km/h" spells, in small letters.
    pub fn parse(word: &str) -> Option<Self> {
        if let Some((above, below)) = word.split_once('/') {
            return Some(Self::Speed(Self::parse(above.trim())?.distance()?, Self::parse(below.trim())?.time()?));
        }
        SPELLINGS.iter().find(|(spellings, _)| spellings.split(' ').any(|known| known == word)).map(|entry| entry.1)
    }

    /// Itself, if it is one of time.
    pub fn time(self) -> Option<TimeUnit> {
        if let Self::Time(unit) = self { Some(unit) } else { None }
    }

    /// Itself, if it is one of distance.
    pub fn distance(self) -> Option<DistanceUnit> {
        if let Self::Distance(unit) = self { Some(unit) } else { None }
    }

    /// Its symbol, if it is a mass or a volume.
    pub fn load_symbol(self) -> Option<&'static str> {
        if let Self::Mass(symbol, _) | Self::Volume(symbol, _) = self { Some(symbol) } else { None }
    }

    /// How many of `other` one of these is, if both are masses or both volumes.
    pub(super) fn load_ratio(self, other: Self) -> Option<f64> {
        match (self, other) {
            (Self::Mass(_, a), Self::Mass(_, b)) | (Self::Volume(_, a), Self::Volume(_, b)) => Some(a / b),
            _ => None,
        }
    }
}

/// A number, with its unit if one was written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quantity {
    /// 0 or more.
    pub value: f64,
    /// None for a bare number.
    pub unit: Option<Unit>,
}

impl Quantity {
    /// Reads "480", "30km/h", "1.5 t", and durations such as "1h30", "1 h 30 min" and "01:30".
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim().to_lowercase();
        if let Ok(value) = text.parse::<f64>() {
            return (value >= 0.0).then_some(Self { value, unit: None });
        }
        let (value, rest) = leading_number(&text)?;
        if let Some(unit) = Unit::parse(rest) {
            return Some(Self { value, unit: Some(unit) });
        }
        // The parts of a duration come largest first.
        let (mut seconds, mut size, mut rest) = (0.0, 60.0 * 3600.0, text.as_str());
        while !rest.is_empty() {
            let (value, after) = leading_number(rest)?;
            let (word, after) = after.split_at(after.find(|c: char| c.is_ascii_digit()).unwrap_or(after.len()));
            let own = match word.trim() {
                ":" if after.is_empty() => return None,
                "" | ":" | "m" => size / 60.0,
                word => Unit::parse(word)?.time()?.seconds(),
            };
            if own >= size || own < 1.0 || (value >= 60.0 && size <= 3600.0) {
                return None;
            }
            (seconds, size, rest) = (seconds + value * own, own, after);
        }
        Some(Self { value: seconds, unit: Some(Unit::Time(TimeUnit::Second)) })
    }

    /// As [`Self::parse`], for a length of time, in which "m" is minutes.
    pub fn duration(text: &str) -> Option<Self> {
        Self::parse(text)?.as_duration()
    }

    /// Itself, if it can be a length of time.
    pub(super) fn as_duration(self) -> Option<Self> {
        match self.unit {
            None | Some(Unit::Time(_)) => Some(self),
            Some(Unit::Distance(DistanceUnit::Metre)) => {
                Some(Self { unit: Some(Unit::Time(TimeUnit::Minute)), ..self })
            }
            Some(_) => None,
        }
    }
}

/// The number that a text begins with, and the rest. One such as 1,500 is not read, as it has two meanings.
fn leading_number(text: &str) -> Option<(f64, &str)> {
    let (digits, rest) = text.split_at(text.find(|c| !matches!(c, '0'..='9' | '.' | ',')).unwrap_or(text.len()));
    if digits.split_once(',').is_some_and(|(_, fraction)| fraction.len() == 3) {
        return None;
    }
    let value: f64 = digits.replace(',', ".").parse().ok()?;
    (value <= 1e90).then_some((value, rest.trim_start()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_are_read_in_their_usual_spellings() {
        for text in ["90min", "90 m", "1.5h", "1,5 H", "1h30", "1 h 30 min", "1h30m", "01:30", "1:30:00", "5400 s"] {
            let Quantity { value, unit } = Quantity::duration(text).expect(text);
            assert_eq!(value * unit.and_then(Unit::time).unwrap().seconds(), 5400.0, "{text}");
        }
        for text in ["", "h", "1:", "1:75", "5 km", "30min1h", "1,500 min", "-5min", "1:2:3:4", "nan"] {
            assert_eq!(Quantity::duration(text), None, "{text}");
        }
    }
}
