//! Puts matrices into a dataset, once each node's row is known.

use std::collections::HashMap;

use super::{Matrices, Matrix, forbid_alike};
use crate::dataset::Dataset;
use crate::error::Result;
use crate::input::reorder_matrix;
use crate::units::{DistanceUnit, TimeUnit, Unit};
use tourcut::{Array, Rounding};

/// Up to this many nodes, each gets a row of its own even if they share a place, since the problem then stays plain.
const MOST_COPIED: usize = 5000;

/// One profile's square tables from a routing server, row by row.
#[derive(Clone, Debug, Default)]
pub struct RoadTable {
    /// The distances.
    pub metres: Vec<f64>,
    /// The travel times.
    pub seconds: Vec<f64>,
}

impl Dataset {
    /// Gives each profile of an input's dataset its table, in its own units. `rows` has each node's row of the tables.
    /// If vehicles are at places of their own, their states' locations are rows of the tables already.
    pub(crate) fn set_road_tables(&mut self, rows: &[usize], tables: Vec<RoadTable>) -> Result<()> {
        let distance = *self.sheet.distance_unit.get_or_insert(DistanceUnit::Metre);
        let time = *self.sheet.time_unit.get_or_insert(TimeUnit::Second);
        let has_setup = self.has_array(&[Array::SetupTime, Array::TypeSetupTime]);
        let rows: Vec<_> = if self.states.iter().any(|state| state.location.is_some()) {
            self.set_array(Array::ClientLocation, 0, rows.iter().map(|&row| row as f64).collect());
            (0..tables.first().map_or(0, |table| table.metres.len().isqrt())).collect()
        } else {
            let nodes = self.number_places(&[rows], has_setup || rows.len() > MOST_COPIED);
            nodes.into_iter().map(|node| rows[node]).collect()
        };
        for (profile, RoadTable { metres, seconds }) in tables.into_iter().enumerate() {
            let (mut distances, mut durations) = (extract(metres, &rows)?, extract(seconds, &rows)?);
            distances.iter_mut().for_each(|metres| *metres /= distance.metres());
            durations.iter_mut().for_each(|seconds| *seconds /= time.seconds());
            forbid_alike(&mut distances, &mut durations);
            let profile = self.profile_mut(profile);
            (profile.distances, profile.durations, profile.is_time) = (distances, durations, false);
        }
        self.rules.rounding = Rounding::None;
        let mut depots = self.array(Array::ClientLocation, 0).to_vec();
        let clients = depots.split_off(self.depots.len().min(depots.len()));
        self.set_array(Array::DepotLocation, 0, depots);
        self.set_array(Array::ClientLocation, 0, clients);
        Ok(())
    }

    /// The node that stands for each row of the dataset's matrices. If nodes `may_share` rows, those do that have the
    /// same row in each of the lists.
    fn number_places(&mut self, rows: &[&[usize]], may_share: bool) -> Vec<usize> {
        let (mut known, mut firsts) = (HashMap::new(), Vec::new());
        let place = |node: usize| {
            *known.entry(rows.iter().map(|rows| rows[node]).collect::<Vec<_>>()).or_insert_with(|| {
                firsts.push(node);
                firsts.len() as f64 - 1.0
            })
        };
        let places: Vec<_> = (0..self.ids.len()).map(place).collect();
        if !may_share || firsts.len() == places.len() {
            self.set_array(Array::ClientLocation, 0, Vec::new());
            return (0..places.len()).collect();
        }
        self.set_array(Array::ClientLocation, 0, places);
        firsts
    }
}

/// Sets the first profile's costs and travel times, in their own units. `rows` has each node's row of each that is
/// given. Only set-up times need to know which nodes share a place.
pub(crate) fn attach(data: &mut Dataset, matrices: Matrices, rows: &[Vec<usize>], has_setup: bool) -> Result<()> {
    let may_share = matrices[0].is_some() && (has_setup || data.ids.len() > MOST_COPIED);
    let nodes = data.number_places(&rows.iter().map(Vec::as_slice).collect::<Vec<_>>(), may_share);
    if let Some(costs) = &matrices[0] {
        data.rules.rounding = Rounding::None;
        let profile = data.profile_mut(0);
        (profile.is_time, profile.time_unit) = (costs.holds_times(), costs.unit.and_then(Unit::time));
    }
    let (profile, mut rows) = (data.profile_mut(0), rows.iter());
    for (matrix, kept) in matrices.into_iter().zip([&mut profile.distances, &mut profile.durations]) {
        let Some(Matrix { values, .. }) = matrix else { continue };
        let rows = rows.next().map_or(&[][..], |rows| rows);
        *kept = extract(values, &nodes.iter().map(|&node| rows[node]).collect::<Vec<_>>())?;
    }
    forbid_alike(&mut profile.distances, &mut profile.durations);
    Ok(())
}

/// The matrix between these rows.
pub(crate) fn extract(mut values: Vec<f64>, rows: &[usize]) -> Result<Vec<f64>> {
    let size = values.len().isqrt();
    let mut is_used = vec![false; size];
    if rows.len() == size && rows.iter().all(|&row| !std::mem::replace(&mut is_used[row], true)) {
        if !rows.is_sorted() {
            reorder_matrix(&mut values, rows);
        }
        return Ok(values);
    }
    let mut kept = Vec::new();
    kept.try_reserve_exact(rows.len().saturating_mul(rows.len()))?;
    rows.iter().for_each(|&from| kept.extend(rows.iter().map(|&to| values[from * size + to])));
    Ok(kept)
}
