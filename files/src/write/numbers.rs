//! Numbers as text.

use std::fmt::{self, Display, Formatter};

/// The shortest digits that read back as the same number.
pub(crate) struct Exact(pub f64);

impl Display for Exact {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let whole = self.0 as i64;
        if whole as f64 == self.0 && self.0.abs() < 1e16 { write!(f, "{whole}") } else { write!(f, "{:?}", self.0) }
    }
}

/// A number for people: two decimals, or as many as show five digits.
pub struct Rounded(pub f64);

impl Display for Rounded {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let size = self.0.abs();
        if size != 0.0 && !(1e-6..1e15).contains(&size) {
            return f.pad(&format!("{:.4e}", self.0));
        }
        let decimals = (4.0 - libm::floor(libm::log10(size))).clamp(2.0, 10.0) as usize;
        f.pad(format!("{:.decimals$}", self.0 + 0.0).trim_end_matches('0').trim_end_matches('.'))
    }
}

/// A proven gap in percent, rounded up so that it claims no more than is proven.
pub struct Percent(pub f64);

impl Display for Percent {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let hundredths = if self.0 > 0.0 { libm::ceil(self.0 * 1e4 * (1.0 - 1e-12)) } else { 0.0 };
        write!(f, "{}%", Rounded(hundredths / 100.0))
    }
}

/// A count with its noun, such as "1 route" or "2 routes".
pub(super) struct Counted(pub usize, pub &'static str);

impl Display for Counted {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}{}", self.0, self.1, if self.0 == 1 { "" } else { "s" })
    }
}

/// A measure to two decimals, or as many as show four digits. One in a known unit needs no more than three.
pub(super) fn short_figure(value: f64, has_unit: bool) -> f64 {
    let size = value.abs();
    if size == 0.0 || size >= 1e13 || !size.is_finite() {
        return value;
    }
    let decimals = if size >= 10.0 { 2.0 } else { 3.0 - libm::floor(libm::log10(size)) };
    let decimals = if has_unit { decimals.min(3.0) } else { decimals };
    if decimals > 20.0 {
        return format!("{value:.3e}").parse().unwrap_or(value);
    }
    let scale = 10u128.pow(decimals as u32) as f64;
    libm::round(value * scale) / scale + 0.0
}
