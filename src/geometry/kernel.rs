//! Distances specialised at compile time, for hot loops.

use super::distances::{Distances, Fold, Formula, Matrix, Rounding, WHOLE};
use super::sphere::{self, EARTH_RADIUS};

/// Gives exactly the values of [`Distances::between`], faster.
pub(crate) trait Kernel: Copy + Send + Sync {
    /// All that a distance needs to know of a node. A loop may keep these in its own order.
    type Point: Packed + Send + Sync;

    /// False for the kernel that takes every other case.
    const IS_SPECIALISED: bool = true;

    /// The matrix whose rows are its points, if they are.
    #[inline(always)]
    fn matrix(&self) -> Option<&Matrix<'_>> {
        None
    }

    fn point(&self, node: u32) -> Self::Point;

    fn distance(&self, from: Self::Point, to: Self::Point) -> f64;

    /// The distances to `stop` and on from it, which a kernel may find side by side.
    #[inline(always)]
    fn via(&self, from: Self::Point, stop: Self::Point, to: Self::Point) -> [f64; 2] {
        [self.distance(from, stop), self.distance(stop, to)]
    }

    #[inline(always)]
    fn between(&self, from: u32, to: u32) -> f64 {
        self.distance(self.point(from), self.point(to))
    }
}

/// A kernel's point in a form that is the same for all kernels, so that the structure holding it need not be generic.
pub(crate) trait Packed: Copy {
    fn pack(self) -> [f64; 3];

    fn unpack(packed: &[f64; 3]) -> Self;
}

impl<const D: usize> Packed for [f64; D] {
    fn pack(self) -> [f64; 3] {
        std::array::from_fn(|axis| if axis < D { self[axis] } else { 0.0 })
    }

    #[inline(always)]
    fn unpack(packed: &[f64; 3]) -> Self {
        std::array::from_fn(|axis| packed[axis])
    }
}

impl Packed for u32 {
    fn pack(self) -> [f64; 3] {
        [f64::from_bits(self.into()), 0.0, 0.0]
    }

    #[inline(always)]
    fn unpack(packed: &[f64; 3]) -> Self {
        packed[0].to_bits() as u32
    }
}

/// No rounding or rounding to the nearest, with no branch.
#[derive(Clone, Copy)]
struct Rounder {
    bit: u64,
    shift: f64,
}

impl Rounder {
    #[inline(always)]
    fn apply(self, distance: f64) -> f64 {
        (f64::from_bits(distance.to_bits() | self.bit) + self.shift) - self.shift
    }
}

/// Euclidean distances in two dimensions.
#[derive(Clone, Copy)]
pub(crate) struct Plane<'a> {
    points: &'a [[f64; 2]],
    rounder: Rounder,
}

impl Kernel for Plane<'_> {
    type Point = [f64; 2];

    #[inline(always)]
    fn point(&self, node: u32) -> [f64; 2] {
        self.points[node as usize]
    }

    #[inline(always)]
    fn distance(&self, a: [f64; 2], b: [f64; 2]) -> f64 {
        let (x, y) = (a[0] - b[0], a[1] - b[1]);
        self.rounder.apply((x * x + y * y).sqrt())
    }

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    #[allow(unsafe_code, reason = "the compiler does not pair the roots, and the search gains 5% of its steps")]
    fn via(&self, from: [f64; 2], stop: [f64; 2], to: [f64; 2]) -> [f64; 2] {
        use std::arch::x86_64::*;
        use std::mem::transmute;
        // SAFETY: every x86-64 processor has SSE2, and a vector is any two doubles.
        unsafe {
            let pair = |pair: [f64; 2]| transmute::<[f64; 2], __m128d>(pair);
            let (a, b) = (_mm_sub_pd(pair(from), pair(stop)), _mm_sub_pd(pair(stop), pair(to)));
            let (a, b) = (_mm_mul_pd(a, a), _mm_mul_pd(b, b));
            let roots = _mm_sqrt_pd(_mm_add_pd(_mm_unpacklo_pd(a, b), _mm_unpackhi_pd(a, b)));
            let (bit, shift) = (_mm_set1_pd(f64::from_bits(self.rounder.bit)), _mm_set1_pd(self.rounder.shift));
            transmute::<__m128d, [f64; 2]>(_mm_sub_pd(_mm_add_pd(_mm_or_pd(roots, bit), shift), shift))
        }
    }
}

/// Euclidean distances in three dimensions, or arcs on the Earth.
#[derive(Clone, Copy)]
pub(crate) struct Space<'a> {
    points: &'a [[f64; 3]],
    rounder: Rounder,
    on_earth: bool,
}

impl Kernel for Space<'_> {
    type Point = [f64; 3];

    #[inline(always)]
    fn point(&self, node: u32) -> [f64; 3] {
        self.points[node as usize]
    }

    #[inline(always)]
    fn distance(&self, a: [f64; 3], b: [f64; 3]) -> f64 {
        let (x, y, z) = (a[0] - b[0], a[1] - b[1], a[2] - b[2]);
        let squared = x * x + y * y + z * z;
        self.rounder.apply(if self.on_earth { sphere::arc(squared, EARTH_RADIUS) } else { squared.sqrt() })
    }
}

/// A matrix read in the direction of travel.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a>(Matrix<'a>);

impl Kernel for Table<'_> {
    type Point = u32;

    #[inline(always)]
    fn matrix(&self) -> Option<&Matrix<'_>> {
        Some(&self.0)
    }

    #[inline(always)]
    fn point(&self, node: u32) -> u32 {
        self.0.row(node)
    }

    #[inline(always)]
    fn distance(&self, from: u32, to: u32) -> f64 {
        self.0.entry(from, to)
    }
}

/// Every other case.
impl Kernel for Distances<'_> {
    type Point = u32;

    const IS_SPECIALISED: bool = false;

    #[inline(always)]
    fn point(&self, node: u32) -> u32 {
        node
    }

    #[inline]
    fn distance(&self, from: u32, to: u32) -> f64 {
        Distances::between(self, from, to)
    }
}

pub(crate) enum Specialised<'a> {
    Plane(Plane<'a>),
    Space(Space<'a>),
    Table(Table<'a>),
    General(Distances<'a>),
}

impl<'a> Specialised<'a> {
    pub fn of(distances: Distances<'a>) -> Self {
        let points = match distances {
            Distances::Matrix(matrix) if matrix.fold == Fold::Directed => return Self::Table(Table(matrix)),
            Distances::Points(points) if matches!(points.rounding, Rounding::None | Rounding::Nearest) => points,
            _ => return Self::General(distances),
        };
        let rounder = match points.rounding {
            Rounding::Nearest => Rounder { bit: 1, shift: WHOLE },
            _ => Rounder { bit: 0, shift: 0.0 },
        };
        match (points.formula, points.dim) {
            (Formula::Euclidean, 2) => Self::Plane(Plane { points: points.coords.as_chunks().0, rounder }),
            (Formula::Euclidean | Formula::GreatCircle, 3) => {
                let on_earth = points.formula == Formula::GreatCircle;
                Self::Space(Space { points: points.coords.as_chunks().0, rounder, on_earth })
            }
            _ => Self::General(distances),
        }
    }
}

/// `with_kernel!(distances, |kernel| hot_loop(kernel, …))` compiles the body once for each kind of kernel.
macro_rules! with_kernel {
    ($distances:expr, |$kernel:ident| $body:expr) => {
        match $crate::geometry::Specialised::of($distances) {
            $crate::geometry::Specialised::Plane($kernel) => $body,
            $crate::geometry::Specialised::Space($kernel) => $body,
            $crate::geometry::Specialised::Table($kernel) => $body,
            $crate::geometry::Specialised::General($kernel) => $body,
        }
    };
}
pub(crate) use with_kernel;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Points;
    use crate::rng::Rng;

    /// Halves make ties in rounding. A difference in the last bit would give other routes on other processors.
    #[test]
    fn kernels_give_exactly_the_plain_distances() {
        let mut rng = Rng::new(1);
        let draws: [fn(&mut Rng) -> f64; 2] = [|rng| rng.below(9) as f64 / 2.0, |rng| 1e9 * rng.unit()];
        for (dim, rounding) in [2, 3].into_iter().flat_map(|dim| [(dim, Rounding::None), (dim, Rounding::Nearest)]) {
            for draw in draws {
                let coords: Vec<f64> = (0..1000 * dim).map(|_| draw(&mut rng)).collect();
                let distances =
                    Distances::Points(Points { coords: &coords, dim, formula: Formula::Euclidean, rounding });
                for node in 1..999 {
                    let plain = [distances.between(node - 1, node), distances.between(node, node + 1)];
                    with_kernel!(distances, |kernel| {
                        assert_eq!(kernel.between(node - 1, node), plain[0]);
                        assert_eq!(
                            kernel.via(kernel.point(node - 1), kernel.point(node), kernel.point(node + 1)),
                            plain
                        );
                    });
                }
            }
        }
    }
}
