//! The optimum by trying everything, for up to about 8 clients.

use super::Case;

impl Case {
    /// The least cost of routes that meet every constraint, if there are any.
    pub fn optimum(&self) -> Option<f64> {
        self.optimum_of(&(0..self.clients as u32).collect::<Vec<_>>())
    }

    /// The same, as if there were only these clients.
    pub fn optimum_of(&self, clients: &[u32]) -> Option<f64> {
        let mut routes = vec![vec![f64::INFINITY; 1 << self.clients]; self.depots];
        for (start, costs) in routes.iter_mut().enumerate() {
            self.try_sequences(start, &self.ends(start), clients, &mut Vec::new(), costs);
        }
        let best = self.try_partitions(&routes, set_of(clients), &mut vec![0; self.depots]);
        best.is_finite().then_some(best)
    }

    fn try_sequences(
        &self,
        start: usize,
        ends: &[Option<usize>],
        from: &[u32],
        route: &mut Vec<u32>,
        costs: &mut [f64],
    ) {
        for &client in from {
            if !route.contains(&client) {
                route.push(client);
                let best = &mut costs[set_of(route)];
                *best = ends.iter().fold(*best, |best, &end| best.min(self.route_cost(start, route, end)));
                self.try_sequences(start, ends, from, route, costs);
                route.pop();
            }
        }
    }

    fn try_partitions(&self, routes: &[Vec<f64>], left: usize, leaving: &mut [usize]) -> f64 {
        if !self.fleet_allows(leaving) {
            return f64::INFINITY;
        }
        let mut best = if left == 0 { 0.0 } else { f64::INFINITY };
        let first = left & left.wrapping_neg();
        for set in (1..=left).filter(|set| set & !left == 0 && set & first != 0) {
            for depot in (0..self.depots).filter(|&depot| routes[depot][set].is_finite()) {
                leaving[depot] += 1;
                best = best.min(routes[depot][set] + self.try_partitions(routes, left ^ set, leaving));
                leaving[depot] -= 1;
            }
        }
        best
    }
}

fn set_of(clients: &[u32]) -> usize {
    clients.iter().map(|&client| 1 << client).sum()
}
