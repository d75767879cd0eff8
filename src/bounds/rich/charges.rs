//! A quick bound for a relaxed problem: each client is charged what serving it must cost, or its prize.

use super::super::relaxed::{NO_GROUP, Relaxed};
use crate::ascent::secure;
use crate::error::Result;
use crate::meter::Meter;

/// The better of two ways to charge. Each gives a client its share of a fixed cost, by load or by stops. One adds the
/// cheapest arc into it. The other adds its share of the trip to it and back, which needs the triangle inequality, up
/// to a `shortcut` on each leg.
pub(super) fn bound(relaxed: &Relaxed<'_>, shortcut: Option<f64>, meter: &mut Meter<'_>) -> Result<f64> {
    let by_stops = relaxed.clients.len() as f64 / relaxed.largest().1 as f64
        >= relaxed.clients.iter().map(|client| client.demand).sum::<f64>() / relaxed.largest().0.max(1e-100);
    let (mut sums, mut magnitude) = ([0.0; 2], 0.0);
    let mut groups = relaxed.workspace.filled(relaxed.groups, [f64::INFINITY; 2])?;
    for (site, &number) in (0..).zip(relaxed.sites.nodes()) {
        let (client, nearest) = (&relaxed.clients[number as usize], nearest(relaxed, site, meter)?);
        let mut charges = [client.prize; 2];
        for (index, class) in relaxed.classes.iter().enumerate() {
            let legs = relaxed.legs(index, number);
            if legs.is_barred() {
                continue;
            }
            let share =
                if by_stops { 1.0 / class.max_stops as f64 } else { client.demand / class.capacity.max(1e-100) };
            // An arc to the far side of the globe keeps only half its digits.
            let trip = shortcut
                .map_or(0.0, |shortcut| ((legs.costs[0] + legs.costs[1]) * (1.0 - 1e-6) - 3.0 * shortcut).max(0.0));
            charges[0] = charges[0].min(share * class.fixed_cost + legs.costs[0].min(class.rate * nearest));
            charges[1] = charges[1].min(share * (class.fixed_cost + trip) - shortcut.unwrap_or(0.0));
        }
        if client.group != NO_GROUP {
            let least = &mut groups[client.group as usize];
            *least = [least[0].min(charges[0]), least[1].min(charges[1])];
            continue;
        }
        add(&mut sums, &mut magnitude, charges);
    }
    groups.iter().for_each(|&charges| add(&mut sums, &mut magnitude, charges));
    Ok(secure(sums[0].max(sums[1]), magnitude, relaxed.clients.len(), false))
}

/// An infinite charge is for what no vehicle may serve, and counts for nothing.
fn add(sums: &mut [f64; 2], magnitude: &mut f64, charges: [f64; 2]) {
    for (sum, charge) in sums.iter_mut().zip(charges).filter(|(_, charge)| charge.is_finite()) {
        (*sum, *magnitude) = (*sum + charge, *magnitude + charge.abs());
    }
}

/// No other client is nearer to a site than this.
fn nearest(relaxed: &Relaxed<'_>, site: u32, meter: &mut Meter<'_>) -> Result<f64> {
    let (distances, len) = (relaxed.sites.distances(), relaxed.sites.len() as u32);
    meter.spend(50 + distances.points().map_or(3 * len as usize, |points| points.dim))?;
    Ok(match (distances.points(), relaxed.neighbours.of(site).first()) {
        (_, None) => f64::MAX,
        (Some(points), Some(&other)) if relaxed.neighbours.is_exact() && points.is_isotropic() => {
            distances.between(other, site)
        }
        (Some(_), _) => 0.0,
        (None, _) => {
            (0..len).filter(|&from| from != site).map(|from| distances.between(from, site)).fold(f64::MAX, f64::min)
        }
    })
}
