//! How vehicles get from site to site: by their profile's matrices, or in straight lines.

use super::fields::Site;
use super::matrices::{Matrices, Profile};
use super::settings::Settings;
use super::vehicles::Vehicle;
use crate::dataset::Dataset;
use crate::error::{Result, fail, quoted};
use crate::origin::Origin;
use crate::tree::fault;
use tourcut::{Array, Metric};

const METRES_IN_A_KILOMETRE: f64 = 1000.0;
/// In kilometres a second. A bare `--speed 30` would pass it, and was surely meant for an hour.
const TOP_SPEED: f64 = 0.3;

/// Gives each vehicle its profile, speed and costs for travel, and keeps the matrices that some vehicle drives on.
pub(super) fn use_matrices(
    matrices: &mut Matrices,
    vehicles: &mut [Vehicle],
    settings: &Settings,
    data: &mut Dataset,
) -> Result<()> {
    matrices
        .profiles
        .retain(|profile| settings.has_rules || vehicles.iter().any(|vehicle| vehicle.profile == profile.name));
    for vehicle in vehicles {
        let Some(at) = matrices.profiles.iter().position(|profile| profile.name == vehicle.profile) else {
            let text = format!(
                "drives on the profile {}, which has no matrices; tourcut asks no routing server",
                quoted(&vehicle.profile)
            );
            return Err(fault(&vehicle.place, text));
        };
        vehicle.kind.profile = at as u32;
        fit_vehicle(vehicle, &matrices.profiles[at], settings)?;
    }
    for Profile { name, mut durations, mut distances, mut costs, .. } in matrices.profiles.drain(..) {
        let mut has_diagonal = false;
        for matrix in [&mut durations, &mut distances, &mut costs] {
            let step = matrix.len().isqrt() + 1;
            matrix.iter_mut().step_by(step).for_each(|entry| has_diagonal |= std::mem::take(entry) != 0.0);
        }
        data.warnings.extend(has_diagonal.then(|| {
            format!(
                "a diagonal of the profile {} is not 0, but tourcut counts no travel within a location",
                quoted(&name)
            )
        }));
        let is_timed_only = distances.is_empty() && !settings.has_metric;
        if is_timed_only {
            distances = std::mem::take(&mut durations);
        }
        let (is_time, time_unit) = (is_timed_only, settings.units.time);
        data.profiles.push(crate::Profile { name, distances, durations, costs, is_time, time_unit });
    }
    Ok(())
}

fn fit_vehicle(vehicle: &mut Vehicle, profile: &Profile, settings: &Settings) -> Result<()> {
    let missing = |matrix: &str, user: &str| {
        fault(
            &format!("{}.{matrix}", profile.place),
            format_args!("is missing, and {user} needs it; tourcut asks no routing server"),
        )
    };
    let kind = &mut vehicle.kind;
    // With a metric, the coordinates give the distances.
    let has_distances = settings.has_metric || !profile.distances.is_empty();
    if profile.durations.is_empty() && !(settings.has_rules && has_distances) {
        return Err(missing("durations", &vehicle.place));
    }
    if !profile.costs.is_empty() {
        if let Some(place) = &vehicle.metered {
            return Err(fault(place, format_args!("can't be honoured, since {}.costs gives the costs", profile.place)));
        }
        (kind.distance_cost, kind.travel_time_cost) = (1.0, 0.0);
    } else if !has_distances && kind.distance_cost > 0.0 {
        return Err(missing("distances", &format!("{}.costs.per_km", vehicle.place)));
    }
    if !has_distances && kind.max_distance.is_some() {
        return Err(missing("distances", &format!("{}.max_distance", vehicle.place)));
    }
    Ok(())
}

/// The library's distances on the globe are kilometres.
pub(super) fn use_straight_lines(vehicles: &mut [Vehicle], data: &mut Dataset, origin: &mut Origin) {
    (data.rules.metric, origin.slowness) = (Metric::GreatCircle, Some(Vec::new()));
    for vehicle in vehicles.iter_mut() {
        vehicle.kind.distance_cost *= METRES_IN_A_KILOMETRE;
        vehicle.kind.max_distance = vehicle.kind.max_distance.map(|metres| metres / METRES_IN_A_KILOMETRE);
    }
    data.warnings
        .push("the file has no matrices, so distances are straight lines, which are shorter than roads".into());
    if vehicles.iter().any(|vehicle| vehicle.profile != vehicles[0].profile) {
        data.warnings.push("every profile drives at --speed; give a slower vehicle a speed_factor".into());
    }
}

impl Dataset {
    /// Gives the vehicles their speeds, once the flags are known.
    pub fn settle_speed(&mut self) -> Result<()> {
        let Some(slowness) = self.vroom.as_mut().and_then(|origin| origin.slowness.take()) else { return Ok(()) };
        let speed = self.rules.speed;
        if speed > TOP_SPEED && self.types.iter().any(|kind| kind.speed.is_none()) {
            fail!(
                None,
                "the file has no matrices, and tourcut asks no routing server; add matrices, or pass a speed with its unit, such as --speed 30km/h, to use straight lines"
            );
        }
        for (kind, slowness) in self.types.iter_mut().zip(slowness).filter(|&(_, slowness)| slowness != 1.0) {
            kind.speed = Some(kind.speed.unwrap_or(speed) / slowness);
        }
        Ok(())
    }
}

/// Sets each node's row of the matrices, which have `size` rows.
pub(super) fn set_rows(sites: &[&Site], size: usize, data: &mut Dataset) -> Result<()> {
    let row = |site: &&Site| match site.index {
        Some(index) if (index as usize) < size => Ok(f64::from(index)),
        Some(index) => Err(fault(
            &format!("{}_index", site.place),
            format_args!("is {index}, but the matrices have {size} rows, counted from 0"),
        )),
        None => Err(fault(&format!("{}_index", site.place), "is missing, and the file has matrices")),
    };
    let rows = sites.iter().map(row).collect::<Result<Vec<_>>>()?;
    if !rows.iter().copied().eq((0..size).map(|row| row as f64)) {
        data.set_array(Array::ClientLocation, 0, rows);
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
    (data.dim, data.on_earth) = (dim, on_earth && off_earth.is_none());
    for site in sites {
        let location = site.location.map(|[x, y]| if data.on_earth { [y, x] } else { [x, y] });
        data.coords.extend(location.iter().flatten().chain(&site.point));
    }
    Ok(())
}
