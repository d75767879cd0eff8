//! Holds a resource against the model's forward pass, on random routes that are cut at every leg.

use super::{Context, LANES, Resource, Stop, windows};
use crate::model::rich::{Itinerary, Rich};
use crate::model::{Array, Instance, Problem};
use crate::rng::Rng;
use crate::workspace::Workspace;

const CLIENTS: usize = 5;

/// A whole number below `bound` for each client.
pub fn draws(rng: &mut Rng, bound: usize) -> Vec<f64> {
    (0..CLIENTS).map(|_| rng.below(bound) as f64).collect()
}

/// `state` adds to a problem of clients on a line. `judge` takes the excess, and returns two verdicts that must be equal.
pub fn agree<R: Resource>(
    resource: R,
    state: impl Fn(&mut Problem<'_>, &mut Rng),
    judge: impl Fn(&Rich<'_>, &Itinerary<'_>, f64) -> (bool, bool),
) {
    on_random_routes(state, |context, itinerary, stops, travel| {
        let (start, end) = (resource.start(context, &stops[0]), resource.end(context, &stops[0]));
        let verdicts = (0..travel.len()).map(|cut| {
            let before = (0..cut).fold(start, |sum, at| resource.merge_next(context, &sum, travel[at], &stops[at + 1]));
            let after = (cut + 1..travel.len())
                .rfold(end, |sum, at| resource.merge_previous(context, &stops[at], travel[at], &sum));
            judge(context.rich, itinerary, resource.excess(context, &before, travel[cut], &after))
        });
        verdicts.collect()
    });
}

/// The same for a `judge` that takes a route's stops, with its depots, and the times between them.
pub fn on_random_routes(
    state: impl Fn(&mut Problem<'_>, &mut Rng),
    judge: impl Fn(&Context<'_>, &Itinerary<'_>, &[Stop], &[f64]) -> Vec<(bool, bool)>,
) {
    let (workspace, mut verdicts) = (Workspace::default(), [0; 2]);
    for seed in 0..400 {
        let rng = &mut Rng::new(seed);
        let mut problem = Problem::from_points(1, &draws(rng, 25), &[10.0]).unwrap();
        problem.set_service_times(&draws(rng, 6)).unwrap();
        problem.set_array(Array::DepotWindow, 0, &[0.0, 150.0]).unwrap();
        state(&mut problem, rng);
        let instance = Instance::new(&problem, &workspace).unwrap();
        let rich = instance.rich.as_ref().unwrap();
        let (class, depot) = (rich.class(0), CLIENTS as u32);
        let mut nodes: Vec<u32> = (0..depot).collect();
        if class.reload_depots.len > 0 && rng.below(2) == 0 {
            nodes.insert(1 + rng.below(CLIENTS - 1), depot);
        }

        let lanes = |values: &[f64], rest: f64| std::array::from_fn(|at| values.get(at).copied().unwrap_or(rest));
        let amounts = |id| [rich.orders.delivered(id), rich.orders.collected(id)].map(|values| lanes(values, 0.0));
        let (amounts, limits): (Vec<_>, _) = ((0..depot).map(amounts).collect(), lanes(rich.load_limits(class), 1e9));
        let context = &Context { rich, class, limits: &limits, per_demand: &[1.0; 2 * LANES], amounts: &amounts };
        let terminal = Stop { id: depot, late: 150.0, ..Stop::default() };
        let stop = |&id: &u32| match rich.orders.tasks.get(id as usize).map(|task| task.windows) {
            Some(own) => {
                let (early, late, has_gaps) = (own.early, windows::deadline(rich, own.late), own.several.len > 0);
                let (work, role) = (class.service_time(id), rich.task(id).role);
                Stop { early, late, work, id, client: id, has_gaps, role, ..terminal }
            }
            None => Stop { is_reload: true, ..terminal },
        };
        let stops: Vec<Stop> = [terminal].into_iter().chain(nodes.iter().map(stop)).chain([terminal]).collect();
        let travel: Vec<f64> =
            stops.windows(2).map(|pair| rich.travel.leg(&class.profile, pair[0].id, pair[1].id).time).collect();
        let itinerary = Itinerary { class: 0, start: depot, end: depot, nodes: &nodes };
        for (cut, (expected, found)) in judge(context, &itinerary, &stops, &travel).into_iter().enumerate() {
            assert_eq!(expected, found, "seed {seed}, cut after {cut}");
            verdicts[usize::from(found)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count >= 50), "the routes tell too little: {verdicts:?}");
}
