//! Places on a globe as points in space, where chords order pairs just as arcs do.

/// The mean radius of the Earth, in kilometres.
pub const EARTH_RADIUS: f64 = 6371.0088;

/// The radius that TSPLIB's `GEO` type uses.
pub const TSPLIB_RADIUS: f64 = 6378.388;

/// The point at this latitude and longitude, both in radians.
pub fn embed(latitude: f64, longitude: f64, radius: f64) -> [f64; 3] {
    let ((sin_lat, cos_lat), (sin_lon, cos_lon)) = (libm::sincos(latitude), libm::sincos(longitude));
    [radius * cos_lat * cos_lon, radius * cos_lat * sin_lon, radius * sin_lat]
}

/// Radians of a TSPLIB `GEO` coordinate, which is written as degrees.minutes.
pub fn tsplib_radians(coordinate: f64) -> f64 {
    #[allow(clippy::approx_constant, reason = "the specification fixes this value, and published optima rest on it")]
    const PI: f64 = 3.141592;
    let degrees = libm::trunc(coordinate);
    PI * (degrees + 5.0 * (coordinate - degrees) / 3.0) / 180.0
}

/// The length of the great-circle arc over a chord, given the chord's square.
#[inline]
pub fn arc(squared_chord: f64, radius: f64) -> f64 {
    let s = squared_chord * (0.25 / (radius * radius));
    if s < 4e-3 {
        // Up to 800 km on Earth, the series of asin(x)/x is exact to the last bit.
        let tail = 5.0 / 112.0 + s * (35.0 / 1152.0 + s * (63.0 / 2816.0));
        squared_chord.sqrt() * (1.0 + s * (1.0 / 6.0 + s * (3.0 / 40.0)) + s * s * s * tail)
    } else {
        2.0 * radius * libm::asin(s.sqrt().min(1.0))
    }
}
