//! The search for a better value, which serves an assignment and a colouring with a capacity.
//!
//! An assignment's searches go on from the best plan. A colouring's take one colour away from the
//! best colouring, and look for a plan that omits nothing.

use std::sync::Arc;

use fastrand::Rng;

use super::instance::{Instance, Kind, Units};
use super::plan::Plan;
use super::search::exact::{self, Wanted};
use super::search::{clashes, ejection, packing};
use crate::classes::Class;
use crate::control::{Control, Meter, Stopped};
use crate::engine::driver::{self, Solver};
use crate::engine::incumbent::{Candidate, Incumbent};
use crate::engine::portfolio::{Budget, Portfolio};
use crate::engine::search::{Outlook, Part, Prospect, Row, Search, Turn, share_if};
use crate::engine::tuning::{PASS_WORK, ROUND_GROWTH, shares};
use crate::engine::{NO_COLOR, Settings, Solution};
use crate::graph::{Adjacency, Pins, Weight};

/// A valid plan and a true bound.
#[derive(Clone)]
pub struct Best {
    /// By unit.
    pub colors: Vec<u32>,
    pub value: Weight,
    pub bound: Weight,
    pub units: Units,
}

impl Best {
    /// `plan` must be a valid assignment.
    pub fn of(plan: &Plan, bound: Weight) -> Self {
        let units = plan.instance.units.clone();
        Best { colors: plan.colors().to_vec(), value: plan.partial_cost(), bound, units }
    }
}

impl Candidate for Best {
    fn value(&self) -> Weight {
        self.value
    }

    fn bound(&self) -> Weight {
        self.bound
    }

    fn solution(&self) -> Solution {
        Solution::Colors(self.units.expand(&self.colors))
    }

    fn restore(&mut self, earlier: Self) {
        (self.colors, self.value) = (earlier.colors, earlier.value);
    }
}

/// What a portfolio's searches improve, and how they reach the best plan.
pub struct Whole<'a, A> {
    pub aim: &'a A,
    pub incumbent: &'a Incumbent<'a, Best>,
}

/// A value to lower, with the table of the searches that do.
pub trait Aim: Sync + Sized + 'static {
    fn instance(&self) -> &Arc<Instance>;
    fn table<'a>() -> Vec<Row<Whole<'a, Self>>>;

    /// Searches on from `first`, for `work` or, if `settings` or `control` say so, until stopped.
    fn improve(&self, first: Best, work: u64, settings: Settings, control: &Control) -> Best {
        let prepare = |_: &Incumbent<Best>, _: &mut _| Ok(Searching { aim: self, work });
        driver::solve(&self.instance().graph, &Pins::new(), settings, first, control, prepare).best
    }
}

impl<A: Aim> Part for Whole<'_, A> {
    fn size(&self) -> u64 {
        self.aim.instance().size()
    }

    fn value_and_bound(&self) -> (Weight, Weight) {
        self.incumbent.value_and_bound()
    }
}

struct Searching<'s, A> {
    aim: &'s A,
    work: u64,
}

impl<A: Aim> Solver for Searching<'_, A> {
    type Best = Best;
    type Part<'a>
        = Whole<'a, A>
    where
        Self: 'a;
    type Evidence = ();

    fn portfolio<'a>(
        &'a self,
        incumbent: &'a Incumbent<Best>,
        seed: u64,
    ) -> Portfolio<Whole<'a, A>> {
        Portfolio::new(A::table(), [Whole { aim: self.aim, incumbent }], seed)
    }

    fn default_budget(&self, _: &Incumbent<Best>) -> Budget {
        Budget::whole(self.work)
    }

    fn evidence(&self, _: &Incumbent<Best>) {}

    /// Plans have no guarantees of their own.
    fn approximate(&self, _: &Incumbent<Best>, _: Class) -> Result<Weight, Stopped> {
        Err(Stopped)
    }
}

/// The value of the problem itself.
pub struct Value {
    pub instance: Arc<Instance>,
    /// An assignment's, by colour. A colouring has one, for all.
    pub capacities: Vec<Weight>,
}

impl Aim for Value {
    fn instance(&self) -> &Arc<Instance> {
        &self.instance
    }

    fn table<'a>() -> Vec<Row<Whole<'a, Self>>> {
        vec![
            Row::of::<BranchAndBound>("exact-plan").on_one_thread(),
            Row::of::<GuidedEjection>("guided-ejection"),
            Row::of::<AnnealedEjection>("annealed-ejection"),
            Row::of::<Packing>("packing-annealing"),
            Row::of::<ClashAnnealing>("clash-annealing"),
        ]
    }
}

impl Value {
    /// `colors` must be valid. A colouring with no pins loses its gaps.
    pub fn best_of(&self, mut colors: Vec<u32>, bound: Weight) -> Best {
        let instance = &*self.instance;
        let value = match instance.kind {
            Kind::Proper => {
                if instance.rules().next().is_none() {
                    close_gaps(&mut colors);
                }
                colors.iter().max().map_or(0, |&highest| Weight::from(highest) + 1)
            }
            Kind::Clash => instance.base + instance.clash_cost(&colors),
            Kind::Omit => {
                let weights = colors.iter().zip(instance.graph.weights());
                weights.filter(|&(&color, _)| color == NO_COLOR).map(|(_, weight)| weight).sum()
            }
        };
        Best { colors, value, bound, units: self.instance.units.clone() }
    }

    /// The capacities of the plans that would beat `value`.
    fn capacities_below(&self, value: Weight) -> Vec<Weight> {
        match self.instance.kind {
            Kind::Proper => vec![self.capacities[0]; value.saturating_sub(1) as usize],
            _ => self.capacities.clone(),
        }
    }
}

/// Gives the numbers of the unused colours to the highest ones, which moves the fewest classes.
fn close_gaps(colors: &mut [u32]) {
    let mut is_used = vec![false; colors.iter().max().map_or(0, |&highest| highest as usize + 1)];
    colors.iter().for_each(|&color| is_used[color as usize] = true);
    let count = is_used.iter().filter(|&&is_used| is_used).count();
    let mut renamed = Vec::from_iter(0..is_used.len() as u32);
    let high = (count..is_used.len()).filter(|&color| is_used[color]);
    high.zip((0..count).filter(|&color| !is_used[color]))
        .for_each(|(old, gap)| renamed[old] = gap as u32);
    colors.iter_mut().for_each(|color| *color = renamed[*color as usize]);
}

impl Whole<'_, Value> {
    fn kind(&self) -> Kind {
        self.aim.instance.kind
    }

    /// The best plan or, for a colouring, what is left of it without its lightest colour.
    fn attempt(&self, Best { mut colors, value, .. }: Best) -> Plan {
        let (instance, capacities) = (&self.aim.instance, self.aim.capacities_below(value));
        if self.kind() == Kind::Proper && instance.rules().next().is_none() {
            let mut loads = vec![0; value as usize];
            (0..).zip(&colors).for_each(|(v, &c)| loads[c as usize] += instance.graph.weight(v));
            let lightest = (0..value as u32).rev().min_by_key(|&c| loads[c as usize]).unwrap_or(0);
            for color in &mut colors {
                if *color == lightest {
                    *color = NO_COLOR;
                } else if *color as usize == capacities.len() {
                    *color = lightest;
                }
            }
        }
        Plan::of(instance, capacities, &colors)
    }

    /// Keeps `colors` if they are valid and better. They must keep all rules, but may omit units.
    fn offer(&self, colors: Vec<u32>) {
        if self.kind() == Kind::Omit || !colors.contains(&NO_COLOR) {
            let Best { colors, value, .. } = self.aim.best_of(colors, 0);
            self.incumbent.update(PHASE, |best| {
                if value < best.value {
                    (best.colors, best.value) = (colors, value);
                }
            });
        }
    }

    /// Whether a plan that omits nothing more than it must may exist.
    fn may_complete(&self) -> bool {
        self.kind() == Kind::Proper || self.value_and_bound().1 == self.aim.instance.base
    }

    fn setup_work(&self) -> u64 {
        PASS_WORK.of(self.size()) / 4
    }

    /// Lets `search` work on the plan in `kept`, which follows the best, until the turn ends.
    fn go_on(
        &self,
        kept: &mut Option<(Weight, Plan)>,
        turn: &mut Turn,
        search: impl Fn(&mut Plan, &mut Rng, &mut Meter) -> Vec<u32>,
    ) {
        turn.metered(|rng, meter| {
            while meter.spend(self.aim.instance.graph.vertex_count()) {
                // Another thread may have closed the gap, and then no colour can be spared.
                let best = self.incumbent.best().clone();
                if best.value == best.bound {
                    return;
                }
                kept.take_if(|(since, _)| *since != best.value);
                let (_, plan) = kept.get_or_insert_with(|| (best.value, self.attempt(best)));
                self.offer(search(plan, rng, meter));
            }
        });
    }
}

const PHASE: &str = "planning";

/// Each turn starts anew, with more work than the last.
#[derive(Default)]
struct BranchAndBound {
    last_work: u64,
}

impl Search<Whole<'_, Value>> for BranchAndBound {
    fn share(&self, part: &Whole<Value>, _: Outlook) -> f64 {
        let count = part.aim.capacities_below(part.value_and_bound().0).len();
        exact::share(&part.aim.instance, count)
    }

    fn least_work(&self, _: &Whole<Value>) -> u64 {
        self.last_work
    }

    fn run(&mut self, part: &mut Whole<Value>, turn: &mut Turn) -> Prospect {
        let (value, bound) = part.value_and_bound();
        if value == bound {
            return Prospect::Unknown;
        }
        let plan = Plan::keeping(&part.aim.instance, part.aim.capacities_below(value), &[]);
        let wanted = Wanted { below: value, enough: bound, least_loads: &[] };
        let (found, is_complete) = turn.metered(|_, meter| exact::search(plan, wanted, meter));
        // For a colouring, a plan only shows that one colour fewer will do.
        let proved = match &found {
            Some(_) if part.kind() == Kind::Proper => 0,
            Some(colors) => part.aim.best_of(colors.clone(), 0).value,
            None => value,
        };
        found.into_iter().for_each(|colors| part.offer(colors));
        if is_complete {
            part.incumbent.update(PHASE, |best| best.bound = best.bound.max(proved));
        } else {
            self.last_work = turn.work * (ROUND_GROWTH - 1);
        }
        Prospect::Unknown
    }
}

#[derive(Default)]
struct GuidedEjection(Option<(Weight, Plan)>);

impl Search<Whole<'_, Value>> for GuidedEjection {
    fn share(&self, part: &Whole<Value>, _: Outlook) -> f64 {
        share_if(part.kind() != Kind::Clash && part.may_complete(), shares::BASIC)
    }

    fn least_work(&self, part: &Whole<Value>) -> u64 {
        part.setup_work()
    }

    fn run(&mut self, part: &mut Whole<Value>, turn: &mut Turn) -> Prospect {
        part.go_on(&mut self.0, turn, |plan, rng, meter| {
            ejection::insert_all(plan, None, None, rng, meter)
        });
        Prospect::Unknown
    }
}

#[derive(Default)]
struct AnnealedEjection(Option<(Weight, Plan)>);

impl Search<Whole<'_, Value>> for AnnealedEjection {
    fn share(&self, part: &Whole<Value>, _: Outlook) -> f64 {
        share_if(part.kind() != Kind::Clash, shares::BASIC)
    }

    fn least_work(&self, part: &Whole<Value>) -> u64 {
        part.setup_work()
    }

    fn run(&mut self, part: &mut Whole<Value>, turn: &mut Turn) -> Prospect {
        let enough =
            if part.may_complete() { 0 } else { part.value_and_bound().1 - part.aim.instance.base };
        let control = &turn.paced_control();
        part.go_on(&mut self.0, turn, |plan, rng, meter| {
            ejection::anneal(plan, enough, rng, control, meter);
            plan.colors().to_vec()
        });
        Prospect::Unknown
    }
}

#[derive(Default)]
struct Packing(Option<(Weight, Plan)>);

impl Search<Whole<'_, Value>> for Packing {
    fn share(&self, part: &Whole<Value>, _: Outlook) -> f64 {
        let capacities = part.aim.capacities_below(part.value_and_bound().0);
        share_if(
            part.kind() != Kind::Clash && packing::applies(&part.aim.instance, &capacities),
            shares::MAJOR,
        )
    }

    fn least_work(&self, part: &Whole<Value>) -> u64 {
        part.setup_work()
    }

    fn run(&mut self, part: &mut Whole<Value>, turn: &mut Turn) -> Prospect {
        part.go_on(&mut self.0, turn, packing::anneal);
        Prospect::Unknown
    }
}

#[derive(Default)]
struct ClashAnnealing(Option<(Weight, Plan)>);

impl Search<Whole<'_, Value>> for ClashAnnealing {
    fn share(&self, part: &Whole<Value>, _: Outlook) -> f64 {
        share_if(part.kind() == Kind::Clash, shares::MAJOR)
    }

    fn least_work(&self, part: &Whole<Value>) -> u64 {
        part.setup_work()
    }

    fn run(&mut self, part: &mut Whole<Value>, turn: &mut Turn) -> Prospect {
        let (enough, control) = (part.value_and_bound().1, &turn.paced_control());
        part.go_on(&mut self.0, turn, |plan, rng, meter| {
            clashes::anneal(plan, enough, None, rng, control, meter);
            plan.colors().to_vec()
        });
        Prospect::Unknown
    }
}
