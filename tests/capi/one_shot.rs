//! The two one-shot calls, on bad input and on the edges of good input.

use std::ptr::{null, null_mut};

use tourcut::ffi::*;

use crate::handle::{Routes, UNTOUCHED, len};
use crate::uniform;

#[derive(Clone)]
pub struct Call {
    pub dim: i32,
    pub n: i32,
    pub clients: Vec<f64>,
    pub m: i32,
    pub depots: Vec<f64>,
    pub q: i32,
    pub epsilon: f64,
    pub route_ends: i32,
    pub tour: Option<Vec<i32>>,
    /// The argument to pass as NULL.
    pub missing: &'static str,
}

#[derive(Debug, PartialEq)]
pub struct Outputs {
    routes: Routes,
    count: i32,
    cost: f64,
    bound: f64,
}

impl Call {
    pub fn new(dim: i32, clients: Vec<f64>, depots: Vec<f64>, q: i32) -> Self {
        let (n, m) = (len(&clients) / dim, len(&depots) / dim);
        Self { dim, n, clients, m, depots, q, epsilon: 0.0, route_ends: 0, tour: None, missing: "" }
    }

    pub fn outputs(&self) -> Outputs {
        let routes = Routes::untouched(self.n.clamp(0, 10_000) as usize);
        Outputs { routes, count: UNTOUCHED, cost: -1.0, bound: -1.0 }
    }

    /// An array of length 0 may be NULL, so it always is.
    fn input(&self, name: &str, items: &[f64]) -> *const f64 {
        if name == self.missing || items.is_empty() { null() } else { items.as_ptr() }
    }

    fn output<T>(&self, name: &str, items: &mut [T]) -> *mut T {
        if name == self.missing || items.is_empty() { null_mut() } else { items.as_mut_ptr() }
    }

    pub fn itp(&self, out: &mut Outputs) -> i32 {
        let (clients, depot) = (self.input("clients", &self.clients), self.input("depots", &self.depots));
        let tour = self.tour.as_ref().map_or(null(), |tour| tour.as_ptr());
        let (order, starts) =
            (self.output("order", &mut out.routes.order), self.output("starts", &mut out.routes.starts));
        let count = self.output("count", std::slice::from_mut(&mut out.count));
        let cost = self.output("cost", std::slice::from_mut(&mut out.cost));
        unsafe { tourcut_itp(self.dim, self.n, clients, depot, self.q, tour, order, starts, count, cost) }
    }

    pub fn citp(&self, out: &mut Outputs) -> i32 {
        let (clients, depots) = (self.input("clients", &self.clients), self.input("depots", &self.depots));
        let (order, starts) =
            (self.output("order", &mut out.routes.order), self.output("starts", &mut out.routes.starts));
        let ends = self.output("route_depots", &mut out.routes.depots);
        let count = self.output("count", std::slice::from_mut(&mut out.count));
        let cost = self.output("cost", std::slice::from_mut(&mut out.cost));
        let bound = self.output("bound", std::slice::from_mut(&mut out.bound));
        let Self { dim, n, m, q, epsilon, route_ends, .. } = *self;
        unsafe {
            tourcut_citp(dim, n, clients, m, depots, q, epsilon, route_ends, order, starts, ends, count, cost, bound)
        }
    }

    /// Checks the routes and their cost with none of the library's code.
    fn verify(&self, Outputs { routes, count, cost, .. }: &Outputs) {
        let mut visited = routes.order.clone();
        visited.sort_unstable();
        assert!(visited.into_iter().eq(0..self.n));
        assert_eq!((routes.starts[0], routes.starts[*count as usize]), (0, self.n));
        let point = |coords: &[f64], i: i32| coords[(i * self.dim) as usize..][..self.dim as usize].to_vec();
        let mut total = 0.0;
        for k in 0..*count as usize {
            let clients = &routes.order[routes.starts[k] as usize..routes.starts[k + 1] as usize];
            assert!((1..=self.q).contains(&len(clients)));
            let [start, end] =
                [2 * k, 2 * k + 1].map(|i| if routes.depots[i] == UNTOUCHED { 0 } else { routes.depots[i] });
            assert!([end == start, end >= 0, end == TOURCUT_NO_INDEX][self.route_ends as usize]);
            let mut path = vec![point(&self.depots, start)];
            path.extend(clients.iter().map(|&client| point(&self.clients, client)));
            path.extend((end >= 0).then(|| point(&self.depots, end)));
            let arc = |arc: &[Vec<f64>]| arc[0].iter().zip(&arc[1]).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
            total += path.windows(2).map(arc).sum::<f64>();
        }
        assert!((total - cost).abs() <= 1e-9 * total, "{cost} is reported for {total}");
    }
}

#[test]
fn each_bad_input_has_its_status_and_leaves_the_outputs_untouched() {
    let good = Call::new(2, vec![1.0, 0.0, 0.0, 1.0, 2.0, 2.0], vec![0.0, 0.0], 2);
    let refused = |run: fn(&Call, &mut Outputs) -> i32, status, spoil: &dyn Fn(&mut Call)| {
        let mut call = good.clone();
        spoil(&mut call);
        let mut out = call.outputs();
        assert_eq!((run(&call, &mut out), out), (status, call.outputs()));
    };
    for run in [Call::itp, Call::citp] {
        for name in ["clients", "depots", "order", "starts", "count", "cost"] {
            refused(run, TOURCUT_NULL_POINTER, &|call| call.missing = name);
        }
        for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e101] {
            refused(run, TOURCUT_BAD_COORDINATE, &|call| call.clients[5] = bad);
            refused(run, TOURCUT_BAD_COORDINATE, &|call| call.depots[1] = bad);
        }
        for bad in [0, -1] {
            refused(run, TOURCUT_BAD_DIMENSION, &|call| call.dim = bad);
            refused(run, TOURCUT_BAD_CAPACITY, &|call| call.q = bad);
        }
        refused(run, TOURCUT_BAD_SIZE, &|call| call.n = -1);
        refused(run, TOURCUT_TOO_LARGE, &|call| call.n = i32::MAX);
        refused(run, TOURCUT_TOO_LARGE, &|call| call.dim = i32::MAX);
    }
    for tour in [[0, 1, 1], [0, 1, 3], [-1, 0, 1], [i32::MIN, 1, 2]] {
        refused(Call::itp, TOURCUT_BAD_TOUR, &|call| call.tour = Some(tour.into()));
    }
    for (name, m, epsilon, ends) in [("route_depots", 0, -1e-9, 3), ("bound", -1, f64::NAN, -1)] {
        refused(Call::citp, TOURCUT_NULL_POINTER, &|call| call.missing = name);
        refused(Call::citp, TOURCUT_BAD_SIZE, &|call| call.m = m);
        refused(Call::citp, TOURCUT_BAD_EPSILON, &|call| call.epsilon = epsilon);
        refused(Call::citp, TOURCUT_BAD_VALUE, &|call| call.route_ends = ends);
    }
}

#[test]
fn the_edges_of_good_input_are_ordinary() {
    let sizes = [(0, 1), (1, 1), (2, 1), (2, 2), (9, 1), (9, 4), (9, i32::MAX), (90, 1), (90, 7), (90, 90)];
    let places = [(1.0, 0.0), (100.0, 1e9), (4e9, 0.0), (0.0, 5.0), (1e100, 0.0)];
    for (case, ((n, q), (scale, offset))) in sizes.into_iter().flat_map(|size| places.map(|at| (size, at))).enumerate()
    {
        let dim = 1 + case % 4;
        let points = |seed, count| uniform(seed, count * dim).iter().map(|x| offset + scale * x).collect::<Vec<_>>();
        // The first client is on the first depot.
        let call = Call::new(dim as i32, points(1, n), points(1, 1), q);
        let (mut itp, mut citp) = (call.outputs(), call.outputs());
        assert_eq!(call.itp(&mut itp), TOURCUT_OK);
        call.verify(&itp);
        assert!(call.citp(&mut citp) >= 0);
        assert!(citp.bound <= citp.cost && citp.cost <= itp.cost * (1.0 + 1e-12), "{citp:?} against {itp:?}");

        for route_ends in 0..3 {
            let unused = vec![-1e100; dim];
            let call = Call { m: 3, depots: [points(1, 1), unused, points(2, 1)].concat(), route_ends, ..call.clone() };
            let mut out = call.outputs();
            let status = call.citp(&mut out);
            call.verify(&out);
            assert_eq!(status, i32::from(out.cost > out.bound), "{out:?}");
            assert!(out.bound <= out.cost && (n > 9 || status == TOURCUT_OK), "{out:?}");
        }
    }
}

#[test]
fn a_missed_epsilon_is_a_caveat_on_valid_routes() {
    for (epsilon, status) in [(0.0, TOURCUT_NOT_CERTIFIED), (0.001, TOURCUT_NOT_CERTIFIED), (1.0, TOURCUT_OK)] {
        let call = Call { epsilon, ..Call::new(2, uniform(1, 1000), vec![0.5, 0.5], 10) };
        let mut out = call.outputs();
        assert_eq!(call.citp(&mut out), status);
        assert_eq!(out.cost <= (1.0 + epsilon) * out.bound, status == TOURCUT_OK);
        call.verify(&out);
    }
}

#[test]
fn the_order_may_be_the_same_array_as_the_tour() {
    let tour: Vec<i32> = (0..100).map(|i| i * 37 % 100).collect();
    let call = Call { tour: Some(tour.clone()), ..Call::new(2, uniform(1, 200), vec![0.5, 0.5], 7) };
    let (mut apart, mut same) = (call.outputs(), call.outputs());
    assert_eq!(call.itp(&mut apart), TOURCUT_OK);
    assert_ne!(apart.routes.order, tour, "the best rotation should move the clients");

    same.routes.order = tour;
    let (clients, depot) = (call.clients.as_ptr(), call.depots.as_ptr());
    let (order, starts) = (same.routes.order.as_mut_ptr(), same.routes.starts.as_mut_ptr());
    let status =
        unsafe { tourcut_itp(2, 100, clients, depot, 7, order, order, starts, &mut same.count, &mut same.cost) };
    assert_eq!((status, same), (TOURCUT_OK, apart));
}
