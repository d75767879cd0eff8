//! Goods with different labels never share a trip.

use super::{Context, Segment, Stop};
use crate::model::rich::NOBODY;

#[derive(Clone, Copy)]
pub struct Cargo;

#[derive(Clone, Copy, Default)]
pub struct Summary {
    /// That of the trip at the end that is merged with others.
    label: Option<u32>,
    clashes: u32,
    is_reload: bool,
}

impl Segment for Cargo {
    type Summary = Summary;

    #[inline(always)]
    fn of(self, context: &Context<'_>, stop: &Stop) -> Summary {
        let label = stop.is_client().then(|| context.rich.task(stop.id).cargo).filter(|&label| label != NOBODY);
        Summary { label, clashes: 0, is_reload: stop.is_reload }
    }

    #[inline(always)]
    fn merge(self, _: &Context<'_>, before: &Summary, _: f64, after: &Summary) -> Summary {
        let clash = before.label.zip(after.label).is_some_and(|(a, b)| a != b);
        let label = before.label.or(after.label).filter(|_| !before.is_reload && !after.is_reload);
        Summary { label, clashes: before.clashes.max(after.clashes).max(clash.into()), is_reload: false }
    }

    #[inline(always)]
    fn excess(self, _: &Context<'_>, route: &Summary) -> f64 {
        route.clashes.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Array;
    use crate::search::resources::testing::{agree, draws};

    #[test]
    fn labels_clash_just_where_the_model_says_so() {
        let state = |problem: &mut crate::Problem<'_>, rng: &mut _| {
            let labels: Vec<f64> = draws(rng, 3).iter().map(|label| label - 1.0).collect();
            problem.set_array(Array::Cargo, 0, &labels).unwrap();
            problem.set_array(Array::ReloadDepots, 0, &[0.0, 0.0]).unwrap();
        };
        agree(Cargo, state, |rich, itinerary, excess| (rich.is_in_order(itinerary), excess == 0.0));
    }
}
