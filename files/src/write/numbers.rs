//! Numbers as text.

use std::fmt::{self, Display, Formatter};

pub(crate) use crate::number::Exact;
pub use crate::number::Rounded;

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
