//! The roads that routes follow, for maps.

use std::sync::Arc;

use super::Roads;
use super::attach::places;
use super::client::{Client, Service, Watch};
use super::place::Place;
use crate::dataset::Dataset;
use crate::error::Result;

/// The legs of one request. Valhalla takes 20 stops by default.
const LEGS: usize = 19;

/// For each route and each leg between its nodes, the latitudes and longitudes along the road. The default has none.
#[derive(Clone, Debug, Default)]
pub struct Shapes(Arc<[Vec<Vec<[f64; 2]>>]>);

impl Shapes {
    /// It starts and ends on the road, beside its nodes. Empty if it is not known.
    pub(crate) fn leg(&self, route: usize, leg: usize) -> &[[f64; 2]] {
        self.0.get(route).and_then(|legs| legs.get(leg)).map_or(&[], |shape| shape)
    }

    pub(crate) fn routes(&self) -> &[Vec<Vec<[f64; 2]>>] {
        &self.0
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.iter().flatten().all(Vec::is_empty)
    }

    /// What a map that shows them must say. Both engines route on OpenStreetMap, whose licence asks for it.
    pub(crate) fn credit(&self) -> Option<&'static str> {
        (!self.is_empty()).then_some("Roads © OpenStreetMap contributors")
    }
}

impl Roads {
    /// Asks for the shapes of routes, each given by its profile and its nodes. The `others` are numbered after those.
    pub(crate) fn shapes(
        &self,
        data: &Dataset,
        others: &[[f64; 2]],
        routes: &[(usize, Vec<usize>)],
        watch: Watch<'_>,
    ) -> Result<Shapes> {
        let (places, servers) = ([places(data)?, others].concat(), self.servers_of(data)?);
        let mut shapes: Vec<_> = routes.iter().map(|route| vec![Vec::new(); route.1.len().saturating_sub(1)]).collect();
        for (profile, (name, server)) in servers.iter().enumerate() {
            let own = (0..routes.len()).filter(|&route| routes[route].0 == profile);
            let starts: Vec<_> =
                own.flat_map(|route| (0..shapes[route].len()).step_by(LEGS).map(move |leg| (route, leg))).collect();
            let stops = |&(route, leg): &(usize, usize)| {
                Vec::from_iter(routes[route].1[leg..].iter().take(LEGS + 1).map(|&node| Place::new(places[node])))
            };
            let stops: Arc<[_]> = starts.iter().map(stops).collect();
            let ask = move |service: &Service, number: usize| service.legs(&stops[number]);
            let take = |number: usize, legs: Vec<Vec<Place>>| {
                let (route, first) = starts[number];
                for (shape, mut leg) in shapes[route][first..].iter_mut().zip(legs) {
                    leg.dedup();
                    *shape = leg.into_iter().map(Place::degrees).collect();
                }
            };
            let mut watch = |share: f64| watch((profile as f64 + share) / servers.len() as f64);
            let client = Client::new(server, name, self.timeout);
            let asked = client.and_then(|client| client.ask_all(starts.len(), ask, take, &mut watch));
            asked.map_err(|fault| server.error(fault))?;
        }
        Ok(Shapes(shapes.into()))
    }
}
