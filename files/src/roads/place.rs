//! Places as the engines take them, and lines of places as they give them.

use tourcut::sphere::{self, EARTH_RADIUS};

/// The engines keep this many steps to a degree.
const STEPS: f64 = 1e6;

/// A latitude and a longitude in millionths of a degree, so that places which an engine can't tell apart are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Place(pub [i32; 2]);

impl Place {
    pub fn new([latitude, longitude]: [f64; 2]) -> Self {
        let longitude = if longitude.abs() > 180.0 { longitude - 360f64.copysign(longitude) } else { longitude };
        Self([latitude, longitude].map(|degrees| libm::round(degrees * STEPS) as i32))
    }

    pub fn degrees(self) -> [f64; 2] {
        self.0.map(|steps| f64::from(steps) / STEPS)
    }

    pub fn metres_to(self, other: Self) -> f64 {
        let embed = |[lat, lon]: [f64; 2]| sphere::embed(lat.to_radians(), lon.to_radians(), EARTH_RADIUS);
        let (from, to) = (embed(self.degrees()), embed(other.degrees()));
        1000.0 * sphere::arc((0..3).map(|axis| (from[axis] - to[axis]).powi(2)).sum(), EARTH_RADIUS)
    }
}

/// Reads an encoded polyline with six decimals. Each number is the change from the last place, in groups of five bits.
pub(super) fn decode(polyline: &str) -> Result<Vec<Place>, String> {
    let malformed = || String::from("a shape is malformed");
    let (mut places, mut at, mut axis, mut bits, mut shift) = (Vec::new(), [0_i64; 2], 0, 0_i64, 0);
    for byte in polyline.bytes() {
        let group = byte.checked_sub(63).filter(|&group| group < 64 && shift <= 30).ok_or_else(malformed)?;
        (bits, shift) = (bits | i64::from(group & 31) << shift, shift + 5);
        if group < 32 {
            at[axis] += if bits & 1 == 1 { !(bits >> 1) } else { bits >> 1 };
            if at[axis].abs() as f64 > [90.0, 180.0][axis] * STEPS {
                return Err(malformed());
            }
            places.extend((axis == 1).then(|| Place(at.map(|steps| steps as i32))));
            (axis, bits, shift) = (1 - axis, 0, 0);
        }
    }
    if (axis, shift) == (0, 0) { Ok(places) } else { Err(malformed()) }
}

/// Writes an encoded polyline with five decimals, as VROOM does.
pub(crate) fn encode(line: impl IntoIterator<Item = [f64; 2]>) -> String {
    let (mut text, mut last) = (String::new(), [0; 2]);
    for degrees in line {
        let steps = degrees.map(|degrees| libm::round(degrees * 1e5) as i64);
        for change in [steps[0] - last[0], steps[1] - last[1]] {
            let mut bits = if change < 0 { !(change << 1) } else { change << 1 };
            while bits >= 32 {
                text.push(char::from(95 + (bits & 31) as u8));
                bits >>= 5;
            }
            text.push(char::from(63 + bits as u8));
        }
        last = steps;
    }
    text
}
