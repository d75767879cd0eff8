//! The last look at a proof before it is handed over.

use crate::ascent::UNDERFLOW;
use crate::error::{Arg, Error, ErrorKind, Result};

/// The bound to report beside valid routes of this cost. One above the cost is a fault, and never a certificate.
pub(crate) fn checked_bound(bound: Option<f64>, cost: f64) -> Result<Option<f64>> {
    let Some(bound) = bound else { return Ok(None) };
    // Summing in another order can leave a bound that is met a last bit above the cost.
    if bound <= cost * (1.0 + 1e-12) {
        return Ok(Some(bound.min(cost)));
    }
    let text = "the lower bound {} is above the cost {} of valid routes";
    Err(Error::new(ErrorKind::Internal, text, [Arg::Number(bound), Arg::Number(cost)]))
}

/// A worst-case ratio rests on the triangle inequality, which distances lose when their squares underflow.
pub(crate) fn checked_ratio(ratio: Option<f64>, cost: f64) -> Option<f64> {
    ratio.filter(|&ratio| ratio == 1.0 || cost == 0.0 || cost * f64::EPSILON > UNDERFLOW)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_above_the_cost_is_an_internal_error() {
        assert_eq!(checked_bound(Some(7.0f64.next_up()), 7.0), Ok(Some(7.0)));
        for bound in [7.001, f64::INFINITY, f64::NAN] {
            assert_eq!(checked_bound(Some(bound), 7.0).unwrap_err().kind(), ErrorKind::Internal);
        }
    }
}
