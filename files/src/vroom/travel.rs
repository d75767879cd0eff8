//! How vehicles get from site to site: by their profile's matrices, or in straight lines.

use super::parts::{Site, required};
use super::schema::{Matrices, Period};
use super::settings::Dialect;
use super::vehicles::Vehicle;
use crate::dataset::{Dataset, Profile};
use crate::error::{FileError, Result, fail, quoted};
use crate::json::object::Entries;
use crate::json::{Square, fault};
use crate::matrix;
use crate::units::DistanceUnit;
use tourcut::{Array, Metric};

const METRES_IN_A_KILOMETRE: f64 = 1000.0;
/// In kilometres a second. A bare `--speed 30` would pass it, and was surely meant for an hour.
const TOP_SPEED: f64 = 0.3;

/// The rows that every matrix must have, and the place of the first.
#[derive(Default)]
struct Size(Option<(usize, String)>);

impl Size {
    fn take(&mut self, matrix: Option<Square<'_>>, place: String) -> Result<Vec<f64>> {
        let Some(Square(values)) = matrix else { return Ok(Vec::new()) };
        let rows = values.len().isqrt();
        match self.0.get_or_insert_with(|| (rows, place.clone())) {
            (size, _) if *size == rows => Ok(values.into_owned()),
            (size, first) => Err(fault(&place, format_args!("has {rows} rows, but {first} has {size}"))),
        }
    }
}

/// Sets the profiles with their matrices, and the periods. Returns the matrices' size, if there are any.
pub(super) fn set_matrices(
    matrices: Vec<(String, Matrices<'_>)>,
    periods: Vec<Period<'_>>,
    in_use: &[Vehicle],
    data: &mut Dataset,
) -> Result<Option<usize>> {
    let mut size = Size::default();
    for (name, stated) in matrices {
        let mut take = |matrix, key| size.take(matrix, format!("matrices.{name}.{key}"));
        let (durations, distances) = (take(stated.durations, "durations")?, take(stated.distances, "distances")?);
        let costs = take(stated.costs, "costs")?;
        data.profiles.push(Profile { name, distances, durations, costs, ..Profile::default() });
    }
    let (rows, mut before) = (size.0.as_ref().map(|size| size.0), f64::NEG_INFINITY);
    for (at, period) in periods.into_iter().enumerate() {
        let place = format!("tourcut.periods[{at}]");
        let from = required(period.from, &place, "from")?;
        if from <= std::mem::replace(&mut before, from) {
            return Err(fault(&place, format_args!("is from {from}, which is not after the period before it")));
        }
        data.extend_array(Array::Periods, [from, period.slowdown.unwrap_or(1.0)]);
        let Some(Entries(durations)) = period.durations else { continue };
        let is_lacking = |vehicle: &&Vehicle| durations.iter().all(|(name, _)| *name != vehicle.profile);
        if let Some(vehicle) = in_use.iter().find(is_lacking).filter(|_| period.slowdown.is_none()) {
            let text = format!("has neither a slowdown nor durations for the profile {}", quoted(&vehicle.profile));
            return Err(fault(&place, text));
        }
        for (name, matrix) in durations {
            let place = format!("{place}.durations.{name}");
            let profile =
                data.profiles.iter_mut().find(|profile| profile.name == name && !profile.durations.is_empty());
            let profile = profile.ok_or_else(|| fault(&place, format_args!("needs matrices.{name}.durations too")))?;
            profile.periods.push((at, size.take(Some(matrix), place)?));
        }
    }
    Ok(rows)
}

/// Gives each vehicle its profile and its costs for travel, and keeps the matrices that some vehicle drives on.
pub(super) fn use_matrices(vehicles: &mut [Vehicle], dialect: Dialect, data: &mut Dataset) -> Result<()> {
    let is_used = |profile: &Profile| vehicles.iter().any(|vehicle| vehicle.profile == profile.name);
    data.profiles.retain(|profile| !dialect.is_for_vroom || is_used(profile));
    for vehicle in vehicles {
        let Some(at) = data.profiles.iter().position(|profile| profile.name == vehicle.profile) else {
            let text =
                format!("drives on the profile {}, which has no matrices, as others do", quoted(&vehicle.profile));
            return Err(fault(&vehicle.place, text));
        };
        vehicle.kind.profile = at as u32;
        fit_vehicle(vehicle, &data.profiles[at], dialect)?;
    }
    // With a metric, the coordinates give the distances.
    for profile in data.profiles.iter_mut().filter(|profile| profile.distances.is_empty() && !dialect.has_metric) {
        profile.distances = std::mem::take(&mut profile.durations);
        (profile.is_time, profile.time_unit) = (true, dialect.units.time);
    }
    if data.profiles[0].is_time {
        data.sheet.distance_unit = None;
    }
    Ok(())
}

fn fit_vehicle(vehicle: &mut Vehicle, profile: &Profile, dialect: Dialect) -> Result<()> {
    let (kind, place, name) = (&mut vehicle.kind, &vehicle.place, &profile.name);
    let missing = |key: &str, user: &str| {
        Err(fault(&format!("matrices.{name}.{key}"), format_args!("is missing, and {place}{user} needs it")))
    };
    let has_distances = dialect.has_metric || !profile.distances.is_empty();
    if profile.durations.is_empty() && (dialect.is_for_vroom || !has_distances) {
        return missing("durations", "");
    } else if !has_distances && kind.max_distance.is_some() {
        return missing("distances", ".max_distance");
    }
    match vehicle.metered {
        _ if profile.costs.is_empty() && !has_distances && kind.distance_cost > 0.0 => {
            return missing("distances", ".costs.per_km");
        }
        _ if profile.costs.is_empty() => {}
        Some(key) => {
            let text = format!("can't be honoured, since matrices.{name}.costs gives the costs");
            return Err(fault(&format!("{place}.costs.{key}"), text));
        }
        None => (kind.distance_cost, kind.travel_time_cost) = (1.0, 0.0),
    }
    Ok(())
}

/// Until a routing server gives matrices, distances are on the globe, where the library counts kilometres.
pub(super) fn use_globe(vehicles: &mut [Vehicle], data: &mut Dataset) {
    (data.rules.metric, data.sheet.distance_unit) = (Metric::GreatCircle, Some(DistanceUnit::Kilometre));
    for Vehicle { kind, .. } in vehicles {
        kind.distance_cost *= METRES_IN_A_KILOMETRE;
        kind.max_distance = kind.max_distance.map(|metres| metres / METRES_IN_A_KILOMETRE);
    }
}

impl Dataset {
    /// Gives the vehicles their speeds, once the flags are known and any routing server has been asked.
    pub fn settle_speed(&mut self) -> Result<()> {
        let has_matrices = self.profiles.iter().flat_map(Profile::each).any(|(_, values)| !values.is_empty());
        if !has_matrices {
            if self.is_vroom() && self.profiles.len() > 1 {
                self.warnings.push("every profile drives at one speed; give a slower vehicle a speed_factor".into());
            }
            self.profiles.clear();
            self.types.iter_mut().for_each(|kind| kind.profile = 0);
        }
        let Some(slowness) = self.vroom.as_mut().and_then(|origin| origin.slowness.take()) else { return Ok(()) };
        let speed = self.rules.speed;
        if !has_matrices && speed > TOP_SPEED && self.types.iter().any(|kind| kind.speed.is_none()) {
            let text = "the file has no matrices; name a routing server with --osrm or --valhalla, add matrices, or \
                pass a speed with its unit, such as --speed 30km/h, to use straight lines";
            return Err(FileError::of_roads(text.into()));
        } else if !has_matrices {
            self.warnings.push("the file has no matrices, so distances are straight lines, shorter than roads".into());
        }
        for (kind, slowness) in self.types.iter_mut().zip(slowness).filter(|&(_, slowness)| slowness != 1.0) {
            kind.speed = Some(kind.speed.unwrap_or(speed) / slowness);
        }
        Ok(())
    }
}

/// Sets each node's row of the matrices, which have `size` rows.
pub(super) fn set_rows(sites: &[&Site], size: usize, data: &mut Dataset) -> Result<()> {
    let mut rows = sites.iter().map(|site| site.row(size)).collect::<Result<Vec<_>>>()?;
    // The library counts no travel within a row, where VROOM counts the diagonal. Then each node gets its own row.
    let mut is_used = vec![false; size];
    let shared: Vec<_> = rows.iter().copied().filter(|&row| std::mem::replace(&mut is_used[row], true)).collect();
    let nonzero = |matrix: &mut Vec<f64>| shared.iter().find(|&row| matrix[row * (size + 1)] != 0.0);
    let found = data.profiles.iter_mut().flat_map(Profile::matrices_mut).find_map(nonzero);
    if let Some(row) = found {
        if data.has_array(&[Array::SetupTime, Array::TypeSetupTime]) || !data.states.is_empty() {
            fail!(
                None,
                "the matrices must have 0 from row {row} to itself, since tasks that share it are at one place"
            );
        }
        for matrix in data.profiles.iter_mut().flat_map(Profile::matrices_mut) {
            *matrix = matrix::extract(std::mem::take(matrix), &rows)?;
        }
        rows = (0..rows.len()).collect();
    }
    let mut size = size;
    for matrix in data.profiles.iter_mut().flat_map(Profile::matrices_mut) {
        size = matrix.len().isqrt();
        matrix.iter_mut().step_by(size + 1).for_each(|entry| *entry = 0.0);
    }
    if !rows.iter().copied().eq(0..size) {
        data.set_array(Array::ClientLocation, 0, rows.into_iter().map(|row| row as f64).collect());
    }
    Ok(())
}

/// Sets the coordinates. Beside matrices they are only drawn, and are dropped unless every node has them.
pub(super) fn set_points(sites: &[&Site], needed: bool, data: &mut Dataset) -> Result<()> {
    let on_earth = sites.iter().any(|site| site.location.is_some());
    let dim = if on_earth { 2 } else { sites.iter().map(|site| site.point.len()).max().unwrap_or(0) };
    let is_whole = |site: &Site| if on_earth { site.location.is_some() } else { dim > 0 && site.point.len() == dim };
    match sites.iter().find(|site| !is_whole(site)) {
        Some(site) if needed => {
            return Err(fault(&site.place, "is missing or unlike the others, and the file has no matrices"));
        }
        Some(_) => return Ok(()),
        None => {}
    }
    let off_earth =
        sites.iter().find(|site| site.location.is_some_and(|[lon, lat]| lon.abs() > 180.0 || lat.abs() > 90.0));
    if let Some(site) = off_earth.filter(|_| needed) {
        return Err(fault(&site.place, "is not on the globe; it must be [longitude, latitude], in degrees"));
    }
    let on_earth = on_earth && off_earth.is_none();
    (data.dim, data.on_earth) = (dim, on_earth);
    data.coords = sites.iter().flat_map(|site| site.coordinates(on_earth)).collect();
    Ok(())
}
