//! What a proof on a rich problem minimises. Plans rank by what they leave out, and only then by their cost.

use crate::exact::bcp::LOSSES;
use crate::model::rich::{NOBODY, Rich};

/// What a plan leaves out: of the stops that it must make, in priority, and in stops. Lower is better, in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Losses(pub [f64; LOSSES]);

/// The level that follows the losses.
pub(crate) const COST: usize = LOSSES;

impl Losses {
    pub fn of(rich: &Rich<'_>, clients: impl Iterator<Item = u32>) -> Self {
        clients.map(|client| rich.task(client)).fold(Self::default(), |Self([must, priority, stops]), task| {
            let is_required = task.is_bound || !rich.allow_unserved && task.stops() > 0;
            Self([must + f64::from(is_required), priority + task.priority, stops + f64::from(task.stops())])
        })
    }

    /// What any plan loses that serves no `excluded` client, and at most one request of each group.
    pub fn least(rich: &Rich<'_>, excluded: &[bool]) -> Self {
        let is_spare = |&client: &u32| excluded[client as usize] || rich.task(client).group != NOBODY;
        let mut least = Self::of(rich, (0..rich.clients as u32).filter(is_spare));
        for group in rich.orders.groups.iter() {
            let members = group.of(&rich.orders.members).iter().filter(|&&head| !excluded[head as usize]);
            let saved = members.map(|&head| Self::of(rich, rich.orders.request(head)));
            for (level, loss) in least.0.iter_mut().enumerate() {
                *loss -= saved.clone().fold(0.0, |most, saved| saved.0[level].max(most));
            }
        }
        least
    }
}

/// One level of the ranking, among the plans that lose no more than `limits` at each earlier one.
#[derive(Clone, Copy)]
pub(crate) struct Aim<'a> {
    /// One of the losses, or [`COST`].
    pub level: usize,
    pub limits: Losses,
    /// The clients that none of those plans serves.
    pub excluded: &'a [bool],
}
