//! Paths, labels and boxes for a picture in SVG.

use std::fmt::{self, Display, Formatter, Write as _};
use std::io::{self, Write};

use super::projection::Point;

/// Up to this many clients have a dot each.
pub(super) const DOTTED: usize = 3000;

/// Text that can't become markup, cut to a number of characters.
pub(super) struct Label<T>(pub T, pub usize);

impl<T: Display> Display for Label<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let text = self.0.to_string();
        let cut = text.chars().count() > self.1;
        text.chars().take(self.1 - usize::from(cut)).chain(cut.then_some('…')).try_for_each(|c| match c {
            '<' | '>' | '&' | '"' | '\'' => write!(f, "&#{};", u32::from(c)),
            _ => f.write_char(c),
        })
    }
}

/// Path data in whole steps of a fine grid, each from the last, which takes a few bytes a point.
pub(super) struct Pen {
    steps_per_pixel: f64,
    /// A point this near the last one is skipped.
    near: i64,
    at: [i64; 2],
    data: String,
}

impl Pen {
    pub fn new(clients: usize) -> Self {
        let (steps_per_pixel, near) = match clients {
            ..=DOTTED => (10.0, 0),
            _ if clients <= 200_000 => (2.0, 1),
            _ => (1.0, 2),
        };
        Self { steps_per_pixel, near, at: [0; 2], data: String::new() }
    }

    /// A line of one point is a dot.
    pub fn line(&mut self, points: impl IntoIterator<Item = Point>) {
        let mut drawn = 0;
        for point in points {
            let to = point.map(|x| (x * self.steps_per_pixel).round() as i64);
            let [x, y] = [to[0] - self.at[0], to[1] - self.at[1]];
            if drawn == 0 || x.abs().max(y.abs()) > self.near {
                let gap = |value| if value < 0 { "" } else { " " };
                _ = write!(self.data, "{}{x}{}{y}", if drawn == 0 { "m" } else { gap(x) }, gap(y));
                (self.at, drawn) = (to, drawn + 1);
            }
        }
        self.data.push_str(if drawn == 1 { "h0\n" } else { "\n" });
    }

    pub fn cross(&mut self, [x, y]: Point, size: f64) {
        self.line([[x - size, y - size], [x + size, y + size]]);
        self.line([[x - size, y + size], [x + size, y - size]]);
    }

    pub fn stroke(self, out: &mut dyn Write, colour: &str, width: f64, opacity: f64) -> io::Result<()> {
        if self.data.is_empty() {
            return Ok(());
        }
        let (scale, width) = (1.0 / self.steps_per_pixel, width * self.steps_per_pixel);
        write!(out, r#"<path fill="none" transform="scale({scale})" stroke="{colour}" stroke-width="{width:.1}" "#)?;
        writeln!(out, r#"opacity="{opacity:.2}" d="{}"/>"#, self.data.trim_end())
    }
}

/// A box, by its centre and half its size.
pub(super) struct Area(pub Point, pub [f64; 2]);

impl Area {
    pub fn overlaps(&self, other: &Self) -> bool {
        (0..2).all(|axis| (self.0[axis] - other.0[axis]).abs() < self.1[axis] + other.1[axis])
    }

    pub fn is_crossed_by(&self, &[from, to]: &[Point; 2]) -> bool {
        let [dx, dy] = [0, 1].map(|axis| to[axis] - from[axis]);
        let around = Self([from[0] + 0.5 * dx, from[1] + 0.5 * dy], [0.5 * dx.abs(), 0.5 * dy.abs()]);
        let off_line = (self.0[0] - from[0]) * dy - (self.0[1] - from[1]) * dx;
        self.overlaps(&around) && off_line.abs() <= self.1[0] * dy.abs() + self.1[1] * dx.abs()
    }
}
