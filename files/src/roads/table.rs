//! The metres and seconds between all places, asked for in tiles that the server takes.

use std::collections::TryReserveError;
use std::sync::Arc;

use super::client::{Client, Service, Watch};
use super::fault::Fault;
use super::place::Place;
use crate::matrix::engines::Answer;
use crate::sort::Sort;

/// The sides of a tile that are tried in turn, as OSRM does not name its limit. Its default is 100. Past 500 its
/// requests near the longest address that HTTP libraries take.
const SIDES: [usize; 9] = [500, 250, 100, 50, 25, 10, 5, 2, 1];
/// How many central places are tried before the whole map is taken to be the wrong one.
const ANCHORS: usize = 8;

pub(super) struct Table {
    pub size: usize,
    /// Infinite where no road leads.
    pub metres: Vec<f64>,
    pub seconds: Vec<f64>,
    /// How far each place is from the road that the server put it on, in metres. 0 if it did not say.
    pub off_road: Vec<f64>,
    /// The places that the server refuses, with its words.
    pub refused: Vec<(usize, String)>,
}

impl Table {
    pub fn new(size: usize) -> Result<Self, TryReserveError> {
        let [metres, seconds] = [(); 2].map(|()| {
            let mut values = Vec::new();
            values.try_reserve_exact(size * size)?;
            values.extend((0..size * size).map(|at| if at % (size + 1) == 0 { 0.0 } else { f64::INFINITY }));
            Ok::<_, TryReserveError>(values)
        });
        Ok(Self { size, metres: metres?, seconds: seconds?, off_road: vec![0.0; size], refused: Vec::new() })
    }

    pub fn joins(&self, from: usize, to: usize) -> bool {
        self.seconds[from * self.size + to].is_finite()
    }

    /// Forbids every way to and from a place.
    pub fn close(&mut self, place: usize) {
        for other in (0..self.size).filter(|&other| other != place) {
            for at in [place * self.size + other, other * self.size + place] {
                (self.metres[at], self.seconds[at]) = (f64::INFINITY, f64::INFINITY);
            }
        }
    }

    pub fn fill(&mut self, client: &Client, places: &Arc<[Place]>, watch: Watch<'_>) -> Result<(), Fault> {
        let (mut asked, mut side): (Vec<_>, _) = ((0..places.len()).collect(), SIDES[0]);
        loop {
            // Tiles of one size, with no sliver at the edge.
            let even = asked.len().div_ceil(asked.len().div_ceil(side));
            match self.fill_tiles(client, places, asked.chunks(even).map(Vec::from).collect(), watch) {
                Err(Fault::TooLarge(limit, _)) if even > 1 => {
                    let sides = limit.into_iter().chain(SIDES);
                    side = sides.into_iter().find(|side| (1..even).contains(side)).unwrap_or(1);
                }
                Err(Fault::NoRoad(words)) if self.refused.is_empty() => {
                    let places = places.clone();
                    let find = move |service: &Service, _| refused_places(service, &places, even);
                    client.ask_all(1, find, |_, refused| self.refused = refused, watch)?;
                    if self.refused.is_empty() {
                        return Err(Fault::NoRoad(words));
                    }
                    self.refused.iter().rev().for_each(|&(place, _)| _ = asked.remove(place));
                    for at in 0..self.refused.len() {
                        self.close(self.refused[at].0);
                    }
                }
                outcome => return outcome,
            }
        }
    }

    /// Asks for the tile between each two blocks of places.
    fn fill_tiles(
        &mut self,
        client: &Client,
        places: &Arc<[Place]>,
        blocks: Vec<Vec<usize>>,
        watch: Watch<'_>,
    ) -> Result<(), Fault> {
        let count = blocks.len();
        let points: Arc<[Vec<_>]> = blocks.iter().map(|block| block.iter().map(|&at| places[at]).collect()).collect();
        // The first goes alone, as it shows whether the server is there and takes tiles of this size.
        for tiles in [0..1, 1..count * count] {
            let (points, first) = (points.clone(), tiles.start);
            let ends = move |number: usize| [(first + number) / count, (first + number) % count];
            client.ask_all(
                tiles.len(),
                move |service, number| service.table(&points[ends(number)[0]], &points[ends(number)[1]]),
                |number, answer| self.place_tile(places, ends(number).map(|block| &blocks[block][..]), &answer),
                watch,
            )?;
        }
        Ok(())
    }

    fn place_tile(&mut self, places: &[Place], [rows, columns]: [&[usize]; 2], answer: &Answer) {
        for (row, &from) in rows.iter().enumerate() {
            for (column, &to) in columns.iter().enumerate().filter(|&(_, &to)| to != from) {
                let (at, cell) = (from * self.size + to, row * columns.len() + column);
                (self.metres[at], self.seconds[at]) = (answer.distances[cell], answer.durations[cell]);
            }
            let moved = answer.sources.get(row).map(|&on_road| places[from].metres_to(Place::new(on_road)));
            let known = answer.snapped.get(row).copied().into_iter().chain(moved);
            self.off_road[from] = known.fold(self.off_road[from], f64::max);
        }
    }
}

/// A server refuses a whole table for one place off its map, and does not say which. This finds them, in rising order,
/// by halving tables from a central place that it does take. Empty if it takes none.
fn refused_places(service: &Service, places: &[Place], side: usize) -> Result<Vec<(usize, String)>, Fault> {
    let middle = Place([0, 1].map(|axis| {
        let mut values: Vec<_> = places.iter().map(|place| place.0[axis]).collect();
        *values.select_nth_unstable(places.len() / 2).1
    }));
    let mut central = places.to_vec();
    central.order_by_key(|place| place.metres_to(middle) as u64);
    for anchor in central.chunks(1).take(ANCHORS) {
        match service.table(anchor, anchor) {
            Err(Fault::NoRoad(_)) => continue,
            outcome => outcome?,
        };
        let starts = (0..places.len()).step_by(side).rev();
        let (mut open, mut refused) = (Vec::from_iter(starts.map(|at| at..places.len().min(at + side))), Vec::new());
        while let Some(range) = open.pop() {
            match service.table(anchor, &places[range.clone()]) {
                Err(Fault::NoRoad(_) | Fault::TooLarge(..)) if range.len() > 1 => {
                    let half = range.start.midpoint(range.end);
                    open.extend([half..range.end, range.start..half]);
                }
                Err(Fault::NoRoad(words)) => refused.push((range.start, words)),
                outcome => _ = outcome?,
            }
        }
        return Ok(refused);
    }
    Ok(Vec::new())
}
