//! A plan's routes along the roads.

use super::view::View;
use crate::error::Result;
use crate::roads::{Roads, Shapes, Watch, polyline};

impl View<'_> {
    /// With routes that follow these roads.
    pub fn along(mut self, shapes: &Shapes) -> Self {
        self.shapes = shapes.clone();
        self
    }

    /// Asks the servers which roads the routes take. With no server, there are none to show.
    pub fn ask_shapes(&self, roads: &Roads, watch: Watch<'_>) -> Result<Shapes> {
        if roads.is_empty() {
            return Ok(Shapes::default());
        }
        let data = &self.input.data;
        let profile = |vehicle_type: u32| data.types.get(vehicle_type as usize).map_or(0, |kind| kind.profile as usize);
        let routes = self.routes.iter().enumerate().map(|(at, route)| (profile(route.vehicle_type), self.nodes(at)));
        let others: Vec<_> = (data.ids.len()..self.places()).map(|place| self.degrees(place)).collect();
        roads.shapes(data, &others, &routes.collect::<Vec<_>>(), watch)
    }

    /// The same for a map, which is not worth the loss of a plan: if the server fails, there are none, and a warning.
    pub fn shapes_or_warning(&self, roads: &Roads, watch: Watch<'_>) -> (Shapes, Option<String>) {
        match self.ask_shapes(roads, watch) {
            Ok(shapes) => (shapes, None),
            Err(error) => (Shapes::default(), Some(format!("the map has straight lines, not roads: {error}"))),
        }
    }

    /// A route's latitudes and longitudes: along the roads where they are known, and elsewhere from node to node.
    pub(super) fn line(&self, route: usize) -> Vec<[f64; 2]> {
        let nodes: Vec<_> = self.nodes(route).into_iter().map(|node| self.degrees(node)).collect();
        if self.shapes.is_empty() || nodes.len() < 2 {
            return nodes;
        }
        let legs = nodes.windows(2).enumerate().map(|(leg, ends)| match self.shapes.leg(route, leg) {
            [] => ends,
            shape => shape,
        });
        let mut line: Vec<_> = legs.flatten().copied().collect();
        line.dedup();
        line
    }

    /// Each route's line as VROOM encodes it.
    pub fn polylines(&self) -> Vec<String> {
        (0..self.routes.len()).map(|route| polyline(self.line(route))).collect()
    }
}
