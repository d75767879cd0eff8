//! Shares the time of a solve on a rich problem between the search and the proof.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use super::proof::{Proof, is_steered, strong_work};
use super::{Turns, stop};
use crate::bounds::{BoundKind, Share};
use crate::budget::{Budget, Poll, Stop};
use crate::error::Result;
use crate::exact;
use crate::meter::Meter;
use crate::model::rich::Rich;
use crate::model::{Job, Routes, Unserved};
use crate::search::{self, Settings};
use crate::solver::options::{Method, Options};

/// About how many clients a route has, for deciding on a bound's share before there are any.
const USUAL_STOPS: f64 = 15.0;

/// The short search that the bound starts from: its steps for each client, and its most time.
const FIRST_EFFORT: u64 = 30;
const FIRST_SHARE: f64 = 0.05;

/// The bound's most time unasked; and as `strong`, or where it is likely to prove the optimum and so end the solve.
const USUAL_SHARE: f64 = 0.2;
const STRONG_SHARE: f64 = 0.5;
/// With no time limit, its work unasked: as a share of what `strong` gets, and at most for each step of the search,
/// and for each client where no branching follows.
const USUAL_WORK: f64 = 0.3;
const STEP_WORK: f64 = 2500.0;
const CLIENT_WORK: f64 = 4e6;
/// On a thread of its own, the work that it plans for each second. A busy machine does less than a unit a nanosecond.
const THREAD_WORK: f64 = 4e8;
/// The same on a small problem, where running out of time loses little.
const SMALL_WORK: f64 = 7e8;

/// Up to so many clients, the optimum is likely to be proven at once; and branching may add to the ascent's bound.
const FEW: usize = 15;
const MOST_FOR_BRANCHING: usize = 40;
/// The ascent's share of the bound's work there.
const ASCENT_SHARE: f64 = 0.3;
/// Up to so many, the search has soon done what it can, so the bound takes this share and needs no thread.
const SMALL: usize = 100;
const SMALL_SHARE: f64 = 0.35;
/// `exact` lets that bound take this share, which is more than any other method does.
const LONGEST_REPEAT: f64 = 0.7;

/// The paper's methods know none of the rich features. They get the search's first valid routes.
pub(in crate::solver) fn is_searching(options: &Options) -> bool {
    matches!(options.method, Method::Search | Method::Exact)
}

pub(in crate::solver) struct Solve<'a, 'w> {
    pub job: &'a Job<'w>,
    pub rich: &'a Rich<'a>,
    pub options: &'a Options,
    pub start: Option<&'a Routes<'a>>,
    pub unservable: &'a [Unserved],
}

/// The steps of a search, and why it stopped.
type Outcome = (u64, Stop);

/// The bound's share of the time, and its work where there is no time limit.
#[derive(Clone, Copy)]
struct Allowance {
    share: f64,
    work: f64,
}

impl<'w> Solve<'_, 'w> {
    fn search(&self, settings: &Settings<'_>, budget: Budget<'_>) -> Result<(Routes<'w>, Outcome)> {
        search::plan_rich(self.job, self.rich, self.unservable, settings, budget)
    }

    /// Leaves the best plan in `proof`. Returns the search's own where that minds more than the cost.
    pub fn run(&self, proof: &mut Proof<'_, 'w>, budget: Budget<'_>) -> Result<(Option<Routes<'w>>, Outcome)> {
        let (rich, options) = (self.rich, self.options);
        let kind = options.bound.filter(|&kind| kind == BoundKind::None).or(Some(BoundKind::Fast));
        let fast = Share::new(kind, rich.clients, USUAL_STOPS, false, budget);
        // A cancel must not take the fast bound away, so it comes first unless it depends on what is served.
        if !rich.allow_unserved {
            proof.bound_simply(fast, 0, budget.share(USUAL_SHARE))?;
        }
        let main = if rich.allow_unserved { fast.search(budget) } else { budget };
        let outcome = if options.method == Method::Exact && !is_steered(rich) {
            let has_ascended = self.bound_as_search(proof, main)?;
            let mut turns = Turns::new(rich.clients, options, main);
            proof.close(&mut turns, self.start, has_ascended, |settings, budget| {
                self.search(settings, budget).map(|it| (it.0, it.1.0))
            })?;
            (None, (turns.made, stop(options, turns.made, main)))
        } else {
            self.search_and_bound(proof, main)?
        };
        if rich.allow_unserved && !proof.is_certified() {
            proof.bound_simply(fast, 0, budget)?;
        }
        outcome.0.iter().try_for_each(|routes| proof.speak_of(routes))?;
        Ok(outcome)
    }

    /// `None` if only the fast bound is wanted.
    fn allowance(&self, method: Method) -> Option<Allowance> {
        let (options, clients) = (self.options, self.rich.clients);
        let strong = Allowance { share: STRONG_SHARE, work: strong_work(clients) };
        let by_steps = options.iterations.map_or(f64::INFINITY, |steps| STEP_WORK * steps as f64);
        let by_size = if clients > MOST_FOR_BRANCHING { CLIENT_WORK * clients as f64 } else { f64::INFINITY };
        let usual = by_size.min(USUAL_WORK * strong.work);
        let share = if clients <= SMALL { SMALL_SHARE } else { USUAL_SHARE };
        match options.bound {
            Some(BoundKind::Strong) => Some(strong),
            _ if method == Method::Exact => Some(strong),
            None if is_searching(options) && clients <= FEW => Some(strong),
            None if is_searching(options) => Some(Allowance { share, work: by_steps.min(usual) }),
            _ => None,
        }
    }

    /// Whether it is enough for the ascent.
    fn fits(&self, allowance: Allowance, budget: Budget<'_>) -> bool {
        exact::affords(self.rich, Meter::anytime(budget.share(allowance.share), allowance.work).size())
    }

    /// The ascent's share of the bound's time and work.
    fn ascent_share(&self) -> f64 {
        if self.rich.clients <= MOST_FOR_BRANCHING { ASCENT_SHARE } else { 1.0 }
    }

    /// On a small problem the ascent plans by its work and not by the clock, so that any method can repeat it.
    fn ascent_meter<'b>(&self, allowance: Allowance, budget: Budget<'b>) -> Meter<'b> {
        let is_planned = self.rich.clients <= SMALL && !budget.is_anytime;
        match self.options.time_limit.filter(|seconds| is_planned && seconds.is_finite()) {
            Some(seconds) => {
                Meter::capped(budget, (self.ascent_share() * allowance.share * seconds * SMALL_WORK) as u64)
            }
            None => Meter::anytime(budget, self.ascent_share() * allowance.work),
        }
    }

    /// The short search that the bound starts from. It reports no progress, as the main search starts afresh.
    fn search_briefly(&self, proof: &mut Proof<'_, 'w>, budget: Budget<'_>) -> Result<Outcome> {
        let (Options { iterations, seed, threads, .. }, first) = (*self.options, budget.share(FIRST_SHARE));
        let iterations = Some(iterations.unwrap_or(u64::MAX).min(FIRST_EFFORT * self.rich.clients as u64));
        let settings = Settings { start: self.start, iterations, seed, threads, enough: f64::NEG_INFINITY };
        let (routes, outcome) = self.search(&settings, Poll(&|| first.expired()).budget())?;
        proof.rank(routes).and_then(|plan| proof.consider(plan)).map(|()| outcome)
    }

    /// On a small problem, `exact` first repeats the ascent of the method `search` step for step, so that it can't
    /// prove less. Returns whether it did.
    fn bound_as_search(&self, proof: &mut Proof<'_, 'w>, budget: Budget<'_>) -> Result<bool> {
        let is_apt = |&allowance: &Allowance| self.rich.clients <= SMALL && self.fits(allowance, budget);
        let Some(allowance) = self.allowance(Method::Search).filter(is_apt) else { return Ok(false) };
        self.search_briefly(proof, budget)?;
        let is_complete = proof.is_complete();
        if is_complete {
            proof.ascend(&mut self.ascent_meter(allowance, budget.share(LONGEST_REPEAT)))?;
        }
        Ok(is_complete)
    }

    /// The ascent, and on a small problem branching after it.
    fn raise(&self, proof: &mut Proof<'_, 'w>, allowance: Allowance, budget: Budget<'_>) -> Result<()> {
        let (share, work) = (self.ascent_share(), allowance.work);
        proof.ascend(&mut self.ascent_meter(allowance, budget.share(share)))?;
        let is_timed = budget.remaining().is_some() && !budget.is_anytime;
        let meter = &mut Meter::capped(budget, if is_timed { u64::MAX } else { ((1.0 - share) * work) as u64 });
        if share < 1.0 { proof.branch(|_| Ok(Some(f64::INFINITY)), meter) } else { Ok(()) }
    }

    /// The search, with the ascent on one of its threads.
    fn search_beside(
        &self,
        proof: &mut Proof<'_, 'w>,
        (settings, work): (&Settings<'_>, f64),
        budget: Budget<'_>,
    ) -> Result<(Routes<'w>, Outcome)> {
        let work = budget.remaining().filter(|_| !budget.is_anytime).map_or(work, |seconds| THREAD_WORK * seconds);
        let (deadline, is_stopped) = (budget.deadline(), &AtomicBool::new(false));
        let ascend = move || {
            let is_over = || is_stopped.load(Ordering::Relaxed) || deadline.reached().is_some();
            proof.ascend(&mut Meter::capped(Poll(&is_over).budget(), work as u64))
        };
        thread::scope(|scope| {
            // With no thread to be had, the search has them all and the fast bound stands.
            let ascent = thread::Builder::new().spawn_scoped(scope, ascend).ok();
            let threads = settings.threads - usize::from(ascent.is_some());
            let found = self.search(&Settings { threads, ..*settings }, budget);
            let Some(ascent) = ascent else { return found };
            while found.is_ok() && !ascent.is_finished() && !budget.expired() {
                thread::sleep(std::time::Duration::from_millis(1));
            }
            is_stopped.store(true, Ordering::Relaxed);
            ascent.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(found)
        })
    }

    fn search_and_bound(&self, proof: &mut Proof<'_, 'w>, budget: Budget<'_>) -> Result<(Option<Routes<'w>>, Outcome)> {
        let (rich, clients, Options { iterations, seed, threads, .. }) = (self.rich, self.rich.clients, *self.options);
        let enough = if is_searching(self.options) { f64::NEG_INFINITY } else { f64::MAX };
        let mut settings = Settings { start: self.start, iterations, seed, threads, enough };
        let fits = |&allowance: &Allowance| self.fits(allowance, budget);
        let (mut allowance, mut beside) = (self.allowance(self.options.method).filter(fits), None);
        // A problem that is too large for the ascent has the bound on q-routes.
        let mut is_large = self.allowance(self.options.method).is_some() && allowance.is_none();

        // The bound comes first where it can, so that the search knows when to stop and has the time that is left over.
        if let Some(Allowance { share, work }) = allowance.filter(|_| is_searching(self.options)) {
            let outcome = self.search_briefly(proof, budget)?;
            if proof.is_complete() && threads > 1 && clients > SMALL && self.options.epsilon == 0.0 {
                (allowance, beside) = (None, Some(work));
            } else if proof.is_complete() || clients <= FEW {
                let fast = proof.bound().0;
                self.raise(proof, Allowance { share, work }, budget.share(share))?;
                // On long routes with wide windows, that may show only when it has not ended one pass.
                is_large = clients > SMALL && proof.bound().0 <= fast;
                allowance.take_if(|_| proof.is_complete());
            }
            if proof.is_certified() && !is_steered(rich) {
                budget.report(|progress| (progress.cost, progress.iterations) = (Some(proof.best.cost), outcome.0));
                return Ok((None, outcome));
            }
            settings.enough = if is_steered(rich) { enough } else { proof.enough() };
        }

        let kind = if is_large { self.options.bound } else { Some(BoundKind::None) };
        let simple = Share::new(kind, clients, USUAL_STOPS, true, budget);
        let main = simple.search(budget).share(1.0 - allowance.map_or(0.0, |allowance| allowance.share));
        let (routes, outcome) = match beside {
            Some(work) => self.search_beside(proof, (&settings, work), main)?,
            None => self.search(&settings, main)?,
        };
        let mut steered = is_steered(rich).then(|| Routes::with_capacity(0, 0, self.job.workspace)).transpose()?;
        steered.iter_mut().try_for_each(|own| own.assign(&routes))?;
        let plan = proof.rank(routes)?;
        let losses = plan.losses;
        proof.consider(plan)?;
        if let Some(allowance) = allowance {
            self.raise(proof, allowance, budget)?;
        } else if is_large && proof.is_feasible() {
            proof.bound_simply(simple, outcome.0, budget)?;
        }
        if self.options.method == Method::Exact {
            proof.branch(|_| Ok(Some(f64::INFINITY)), &mut Meter::capped(budget, u64::MAX))?;
        }
        steered.take_if(|_| losses > proof.best.losses);
        Ok((steered, outcome))
    }
}
