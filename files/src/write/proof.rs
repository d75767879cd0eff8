//! What a plan's proof means, and what would make it closer, in the words that every format uses.

use super::numbers::{Counted, Percent};
use super::summary;
use super::view::View;
use tourcut::{Balance, BoundKind, Method, Options, Solution, Stop};

/// The method `exact` is worth trying up to about this many clients: of a plain problem, of a rich one, and of one
/// with orders left out.
const EXACT_CLIENTS: usize = 200;
const EXACT_RICH_CLIENTS: usize = 100;
const EXACT_PARTIAL_CLIENTS: usize = 40;

/// The proof, for a reader who has not met lower bounds.
pub(super) fn sentences(view: &View<'_>) -> Vec<String> {
    let scope = if view.is_bound_partial() { " for the same orders" } else { "" };
    let first = match (view.close_gap(), view.solution.map(|solution| solution.lower_bound)) {
        _ if view.is_optimal() => "It is proven that no plan under these rules is better.".into(),
        (Some(gap), _) => {
            format!("It is proven that this plan costs at most {} more than the best one{scope}.", Percent(gap))
        }
        (None, Some(Some(bound))) if bound > 0.0 => {
            format!("No plan{scope} costs less than {}.", summary::cost(view, bound))
        }
        (None, Some(_)) => "No gap is proven for this plan.".into(),
        (None, None) if view.faults.is_empty() => "This plan was checked, and keeps every rule.".into(),
        (None, None) => format!("This plan was checked, and has {}.", Counted(view.faults.len(), "fault")),
    };
    [first].into_iter().chain(meaning(view)).collect()
}

/// What the proven gap says of the true one, a sentence to a line.
pub(super) fn meaning(view: &View<'_>) -> Vec<String> {
    let Some(gap) = view.gap().filter(|_| !view.is_optimal()) else { return Vec::new() };
    let remedies = view.options.zip(view.solution).map(|(options, solution)| remedies(view, options, solution));
    let lines = [
        view.close_gap().is_none().then(|| "This bound is loose, so it says little of the routes.".into()),
        (gap > 0.0).then(|| {
            format!("The true gap lies between 0 and {}: these routes may already be the best.", Percent(gap))
        }),
        view.is_bound_partial()
            .then(|| "The bound is for the orders that are served; a plan that serves more may exist.".into()),
        remedies
            .filter(|remedies| gap > 0.0 && !remedies.is_empty())
            .map(|any| format!("To narrow it, try {}.", either(&any))),
    ];
    lines.into_iter().flatten().collect()
}

fn either(items: &[&str]) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// The flags that would narrow the gap.
fn remedies(view: &View<'_>, options: &Options, solution: &Solution) -> Vec<&'static str> {
    let (clients, is_exact) = (view.input.clients(), options.method == Method::Exact);
    let searches = is_exact || options.method == Method::Search;
    if solution.certified {
        return Vec::from_iter((searches && options.epsilon > 0.0).then_some("a smaller --epsilon"));
    }
    // Then the gap is the price of keeping orders where they were, or of even routes.
    if options.move_cost > 0.0 || options.balance != Balance::default() {
        return Vec::new();
    }
    let exact_clients = match view.is_rich {
        _ if solution.is_bound_partial => EXACT_PARTIAL_CLIENTS,
        true => EXACT_RICH_CLIENTS,
        false => EXACT_CLIENTS,
    };
    // The search of a small problem soon has all that it will get.
    let gains_by_time = is_exact || (searches && clients > EXACT_RICH_CLIENTS);
    let is_bound_held_back = !searches || matches!(options.bound, Some(BoundKind::Fast | BoundKind::None));
    let remedies = [
        (!searches, "--method search"),
        (gains_by_time && solution.stop == Stop::Time, "a longer --time-limit"),
        (gains_by_time && options.time_limit.is_none() && options.iterations.is_none(), "a --time-limit"),
        (!is_exact && clients <= exact_clients, "--method exact"),
        (!is_exact && is_bound_held_back && options.bound != Some(BoundKind::Strong), "--bound strong"),
    ];
    remedies.into_iter().filter_map(|(helps, remedy)| helps.then_some(remedy)).collect()
}
