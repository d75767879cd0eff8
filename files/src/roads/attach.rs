//! Gives an input the matrices of its profiles.

use std::collections::HashMap;
use std::sync::Arc;

use tourcut::{Array, limits};

use super::Roads;
use super::client::{Client, Watch};
use super::place::Place;
use super::reach;
use super::server::{self, Server};
use super::table::Table;
use crate::dataset::{Dataset, Profile};
use crate::error::{FileError, Result, fail};
use crate::input::Input;
use crate::matrix::RoadTable;
use crate::options::ReadOptions;
use crate::units::{DistanceUnit, TimeUnit};

const BESIDE_MATRIX: &str = "a routing server gives the distances and the times, so no matrix can stand beside it";

impl Roads {
    /// Each profile's name and server.
    pub(super) fn servers_of(&self, data: &Dataset) -> Result<Vec<(String, &Server)>> {
        // Where the vehicles name no profile, `--valhalla bike=URL` makes them bikes.
        let names = match &self.servers[..] {
            [only] if data.profiles.is_empty() => vec![only.profile().unwrap_or(data.profile_names()[0])],
            _ => data.profile_names(),
        };
        let servers = server::assign(&self.servers, &names, self.may_be_spare)?;
        Ok(names.into_iter().map(String::from).zip(servers).collect())
    }

    /// Asks for the distances and times between the input's nodes, unless it has matrices or no server is named.
    pub(crate) fn attach(&self, input: &mut Input, options: &ReadOptions, watch: Watch<'_>) -> Result<()> {
        let data = &mut input.data;
        if self.is_empty() {
            return Ok(());
        } else if options.matrix.is_some() || options.durations.is_some() {
            fail!(None, "{BESIDE_MATRIX}");
        } else if data.profiles.iter().any(has_matrix) {
            if !self.may_be_spare {
                places(data).and_then(|_| self.servers_of(data))?;
                data.warnings.push("the file's own matrices hold; the server only draws the routes on maps".into());
            }
            return Ok(());
        }
        let (places, rows) = distinct_places(data)?;
        let (servers, mut tables) = (self.servers_of(data)?, Vec::<(String, Table)>::new());
        for (done, (profile, server)) in servers.iter().enumerate() {
            let mut table = Table::new(places.len())?;
            let mut watch = |share: f64| watch((done as f64 + share) / servers.len() as f64);
            let client = Client::new(server, profile, self.timeout);
            client.and_then(|client| table.fill(&client, &places, &mut watch)).map_err(|fault| server.error(fault))?;
            tables.push((profile.clone(), table));
        }
        let warnings = reach::settle(data, &rows, &mut tables, options)?;
        data.warnings.extend(warnings);
        let (names, mut tables): (Vec<_>, Vec<_>) = tables
            .into_iter()
            .map(|(name, Table { metres, seconds, .. })| (name, RoadTable { metres, seconds }))
            .unzip();
        if data.is_vroom() {
            // VROOM's answers are in whole seconds and metres, and must add up.
            let values = tables.iter_mut().flat_map(|table| table.metres.iter_mut().chain(&mut table.seconds));
            values.for_each(|value| *value = libm::round(*value));
        }
        data.set_road_tables(&rows, tables)?;
        data.profiles.iter_mut().zip(names).for_each(|(profile, name)| profile.name = name);
        drop_speeds(data);
        Ok(())
    }
}

impl Input {
    /// Gives a problem that came from no file its roads, in kilometres and seconds. `profiles` names its profiles.
    pub fn with_roads(mut self, profiles: &[String], options: &ReadOptions, watch: Watch<'_>) -> Result<Self> {
        let data = &mut self.data;
        (data.sheet.distance_unit, data.sheet.time_unit) = (Some(DistanceUnit::Kilometre), Some(TimeUnit::Second));
        // A copy has a profile even if it has no matrix.
        data.profiles.retain(has_matrix);
        if !data.profiles.is_empty() {
            fail!(None, "{BESIDE_MATRIX}");
        }
        data.profiles = profiles.iter().map(|name| Profile { name: name.clone(), ..Profile::default() }).collect();
        Roads::new(options)?.attach(&mut self, options, watch)?;
        Ok(self)
    }
}

fn has_matrix(profile: &Profile) -> bool {
    profile.each().iter().any(|matrix| !matrix.1.is_empty())
}

/// A speed would divide the server's times. VROOM's `speed_factor`, which should, is applied later.
fn drop_speeds(data: &mut Dataset) {
    let mut had_speed = std::mem::replace(&mut data.rules.speed, 1.0) != 1.0;
    data.types.iter_mut().for_each(|kind| had_speed |= kind.speed.take().is_some_and(|speed| speed != 1.0));
    data.set_array(Array::Speed, 0, Vec::new());
    data.warnings.extend(had_speed.then(|| "the server's times hold, so the speed changes nothing".into()));
}

pub(super) fn places(data: &Dataset) -> Result<&[[f64; 2]]> {
    let missing = "a routing server needs the latitude and the longitude of every place, and the problem lacks them";
    data.places().ok_or_else(|| FileError::new(None, missing))
}

/// Each place once, and each node's number among them. A vehicle that is at a place gets that place's number.
fn distinct_places(data: &mut Dataset) -> Result<(Arc<[Place]>, Vec<usize>)> {
    let (mut distinct, mut known) = (Vec::new(), HashMap::new());
    let mut row = |degrees| {
        *known.entry(Place::new(degrees)).or_insert_with_key(|&place| {
            distinct.push(place);
            distinct.len() - 1
        })
    };
    let rows: Vec<_> = places(data)?.iter().map(|&degrees| row(degrees)).collect();
    for state in &mut data.states {
        let at_node = state.location.and_then(|node| rows.get(node as usize).copied());
        state.location = state.point[..].try_into().ok().map(&mut row).or(at_node).map(|row| row as u32);
    }
    if distinct.len() > limits::MATRIX_NODES {
        fail!(None, "{} places are too many for road times; the limit is {}", distinct.len(), limits::MATRIX_NODES);
    }
    Ok((distinct.into(), rows))
}
