//! Rules out most arcs of a complete graph at once, by costs that are rounded to 16 bits.

/// Rows are padded to a multiple of this length.
pub(crate) const BLOCK: usize = 64;

/// Costs are told apart up to so many units on either side of 0. Higher ones count as that.
pub(crate) const RANGE: f64 = 16384.0;
pub(crate) const HIGHEST: i16 = RANGE as i16 - 1;

/// Rounds a cost down. One below the range passes every limit.
#[inline(always)]
pub(crate) fn rounded(cost: f64) -> i16 {
    let cost = if cost > f64::from(HIGHEST) { f64::from(HIGHEST) } else { cost };
    if cost >= -RANGE { ((cost + RANGE) as i32 - RANGE as i32) as i16 } else { i16::MIN }
}

/// Visits every place at which the costs of two rows add up to at most `limit`, and perhaps others, padding included.
#[inline(always)]
pub(crate) fn for_each_within(rows: [&[i16]; 2], limit: f64, mut visit: impl FnMut(usize)) {
    let limit = (limit.max(-RANGE) + 2.0) as i16;
    for (block, (a, b)) in rows[0].as_chunks::<BLOCK>().0.iter().zip(rows[1].as_chunks::<BLOCK>().0).enumerate() {
        let mut places = within(a, b, limit);
        while places != 0 {
            visit(BLOCK * block + places.trailing_zeros() as usize);
            places &= places - 1;
        }
    }
}

/// A bit for each place. It is not inlined, so that it stays vector code.
#[inline(never)]
fn within(a: &[i16; BLOCK], b: &[i16; BLOCK], limit: i16) -> u64 {
    let mut flags = [0u8; BLOCK];
    for (flag, (a, b)) in flags.iter_mut().zip(a.iter().zip(b)) {
        *flag = u8::from(a.saturating_add(*b) <= limit);
    }
    // The product gathers the lowest bits of eight bytes.
    let gather = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rev().fold(0, |places, bytes| places << 8 | gather(bytes))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rng::Rng;

    #[test]
    fn no_sum_within_the_limit_is_missed_and_few_others_pass() {
        let mut rng = Rng::new(1);
        for size in [1.0, 100.0, 8e3, 4e4, 1e9, f64::INFINITY].into_iter().cycle().take(600) {
            let mut draw = || size * (2.0 * rng.unit() - 1.0);
            let (rows, limit): ([[f64; 2 * BLOCK]; 2], _) = ([(); 2].map(|()| std::array::from_fn(|_| draw())), draw());
            let ([a, b], mut passes) = (rows.map(|row| row.map(rounded)), [false; 2 * BLOCK]);
            for_each_within([&a, &b], limit, |place| passes[place] = true);
            for (sum, passes) in rows[0].iter().zip(rows[1]).map(|(a, b)| a + b).zip(passes) {
                assert!(if passes { size > RANGE || sum <= limit + 5.0 } else { sum > limit || sum.is_nan() });
            }
        }
    }
}
