//! How to solve: time limit, the problem's options, cancelling and progress.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::api::{
    self, Capacity, Control, Document, Error, Overflow, Palette, Problem, Query, Repair,
    SolveResult,
};

/// The options of [`Graph::solve_with`](crate::Graph::solve_with).
///
/// ```
/// use std::time::Duration;
/// use nearopt::{Graph, Problem, SolveOptions};
///
/// let mut cycle = Graph::from_edges((0..9).map(|v| (v, (v + 1) % 9)))?;
/// let options = SolveOptions::new(Problem::Coloring).time_limit(Duration::from_secs(60)).seed(7);
/// let coloring = cycle.solve_with(&options)?; // Returns as soon as it has a proof.
/// assert!(coloring.is_optimal() && coloring.value() == 3.0);
/// # Ok::<(), nearopt::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct SolveOptions {
    options: api::SolveOptions,
    explains: bool,
    /// What is wrong with the first bad option, which the solve reports.
    fault: Option<Error>,
    cancel: CancelToken,
    on_progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl SolveOptions {
    /// The options of the default solve of `problem`.
    pub fn new(problem: Problem) -> Self {
        let options = api::SolveOptions::new(problem);
        SolveOptions {
            options,
            explains: false,
            fault: None,
            cancel: CancelToken::new(),
            on_progress: None,
        }
    }

    /// Keeps improving for this long, or until the solution is proved optimal. The answer then
    /// depends on the machine's speed.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.options.time_limit = Some(limit);
        self
    }

    /// Varies the search. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.options.seed = seed;
        self
    }

    /// The threads of a solve with a time limit. The default is the number of cores, up to 4.
    pub fn threads(mut self, threads: u32) -> Self {
        self.options.threads = Some(threads);
        self
    }

    /// Whether to ignore earlier solutions, and solve from scratch.
    pub fn fresh(mut self, fresh: bool) -> Self {
        self.options.fresh = fresh;
        self
    }

    /// How the last solution follows the edits since. The default is [`Repair::Best`].
    ///
    /// ```
    /// use nearopt::{Graph, Problem, Repair, SolveOptions};
    ///
    /// let mut graph = Graph::from_edges([(1, 2), (2, 3), (1, 3)])?;
    /// let stable = SolveOptions::new(Problem::Coloring).repair(Repair::Stable);
    /// graph.solve_with(&stable)?;
    /// graph.remove_edge(1, 3)?;
    /// let kept = graph.solve_with(&stable)?; // Two colours would do, but three are still valid.
    /// assert_eq!((kept.value(), kept.moved()), (3.0, Some(0)));
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn repair(mut self, repair: Repair) -> Self {
        self.options.repair = repair;
        self
    }

    /// For connected cover: whether to find one connected cover in each component.
    ///
    /// ```
    /// use nearopt::{ErrorKind, Graph, Problem, SolveOptions};
    ///
    /// let mut graph = Graph::from_edges([(1, 2), (3, 4)])?;
    /// let options = SolveOptions::new(Problem::ConnectedVertexCover);
    /// assert_eq!(graph.solve_with(&options).unwrap_err().kind(), ErrorKind::Infeasible);
    /// assert_eq!(graph.solve_with(&options.per_component(true))?.value(), 2.0);
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn per_component(mut self, per_component: bool) -> Self {
        self.options.options.per_component = per_component;
        self
    }

    /// For colouring: stops as soon as it is known whether this many colours will do. They do if the
    /// solution's value is no more, and cannot if its bound is more. A stable repair uses up to this
    /// many where fewer vertices then move.
    ///
    /// ```
    /// use nearopt::{Graph, Problem, SolveOptions};
    ///
    /// let mut cycle = Graph::from_edges((0..9).map(|v| (v, (v + 1) % 9)))?;
    /// let options = SolveOptions::new(Problem::Coloring);
    /// assert!(cycle.solve_with(&options.clone().max_colors(4))?.value() <= 4.0);
    /// assert!(cycle.solve_with(&options.max_colors(2))?.bound() > 2.0);
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn max_colors(mut self, most: u32) -> Self {
        self.options.options.max_colors = Some(most);
        self
    }

    /// For an assignment, which requires it: a capacity, or `None` for no limit, for each colour.
    ///
    /// ```
    /// use nearopt::{Graph, Problem, SolveOptions};
    ///
    /// let mut values = Graph::from_edges([("x", "y"), ("y", "z"), ("x", "z")])?;
    /// values.set_weight("y", 0.5)?;
    /// let registers = values.solve_with(&SolveOptions::new(Problem::Assignment).colors([None; 2]))?;
    /// assert!(registers.omitted().eq(["y".into()]) && registers.loads().eq([1.0, 1.0]));
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn colors(mut self, capacities: impl IntoIterator<Item = Option<f64>>) -> Self {
        let color = |(number, capacity): (usize, Option<f64>)| {
            Ok((number.to_string().into(), capacity.map(Capacity::new).transpose()?))
        };
        let colors = capacities.into_iter().take(Palette::MAX_COLORS + 1).enumerate().map(color);
        self.options.options.colors =
            self.checked("colors", colors.collect::<Result<_, _>>().and_then(Palette::named));
        self
    }

    /// For colouring and assignment: the most that the vertices of one colour may weigh.
    ///
    /// ```
    /// use nearopt::{Graph, Problem, SolveOptions};
    ///
    /// let mut star = Graph::from_edges((1..7).map(|leaf| (0, leaf)))?;
    /// let batches = star.solve_with(&SolveOptions::new(Problem::Coloring).capacity(4.0).balance(true))?;
    /// assert_eq!((batches.value(), batches.loads().fold(0.0, f64::max)), (3.0, 3.0));
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn capacity(mut self, most: f64) -> Self {
        self.options.options.capacity = self.checked("capacity", Capacity::new(most));
        self
    }

    /// For colouring and assignment: whether to even out the loads of the colours, at no worse a
    /// value. By default only an assignment does.
    pub fn balance(mut self, balance: bool) -> Self {
        self.options.options.balance = Some(balance);
        self
    }

    /// For an assignment: what gives way if the colours do not suffice. The default is to omit.
    ///
    /// ```
    /// use nearopt::{Graph, Overflow, Problem, SolveOptions};
    ///
    /// let options = SolveOptions::new(Problem::Assignment).colors([None]).overflow(Overflow::Clash);
    /// let plan = Graph::from_edges([(1, 2)])?.solve_with(&options)?;
    /// assert!(plan.clashes().eq([(1.into(), 2.into(), 1.0)]));
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn overflow(mut self, overflow: Overflow) -> Self {
        self.options.options.overflow = Some(overflow);
        self
    }

    fn checked<T>(&mut self, option: &str, outcome: Result<T, String>) -> Option<T> {
        outcome
            .map_err(|advice| _ = self.fault.get_or_insert(Error::invalid_param(option, advice)))
            .ok()
    }

    /// Whether to find a [reason](crate::Solution::reason) why no solution beats the bound. That
    /// takes a fixed amount of work after the solve and its time limit, and stops at a cancel.
    ///
    /// ```
    /// use nearopt::{Graph, Problem, SolveOptions};
    ///
    /// let mut graph = Graph::from_edges([(1, 2), (2, 3), (1, 3), (3, 4)])?;
    /// let coloring = graph.solve_with(&SolveOptions::new(Problem::Coloring).explain(true))?;
    /// let reason = coloring.reason().unwrap();
    /// assert_eq!((reason.kind, reason.bound), ("clique", 3.0));
    /// assert_eq!(reason.vertices, [1.into(), 2.into(), 3.into()]);
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn explain(mut self, explain: bool) -> Self {
        self.explains = explain;
        self
    }

    /// Lets `token` stop the solve.
    pub fn cancel_token(mut self, token: &CancelToken) -> Self {
        self.cancel = token.clone();
        self
    }

    /// Calls `report` as the solve goes on: often, from any thread, and one call at a time. A
    /// solution that only needs repairing may come with no call.
    ///
    /// ```
    /// use nearopt::{Graph, Problem, SolveOptions};
    ///
    /// let (sender, reports) = std::sync::mpsc::channel();
    /// let options = SolveOptions::new(Problem::VertexCover)
    ///     .on_progress(move |progress| sender.send(progress).unwrap());
    /// let cover = Graph::from_edges((0..9).map(|v| (v, (v + 1) % 9)))?.solve_with(&options)?;
    /// assert_eq!(reports.try_iter().last().unwrap().best, cover.value());
    /// # Ok::<(), nearopt::Error>(())
    /// ```
    pub fn on_progress(mut self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.on_progress = Some(Arc::new(report));
        self
    }

    pub(super) fn solve(&self, document: &mut Document) -> Result<SolveResult, Error> {
        let mut result = document.solve_now(self.query(document)?)?.into();
        if self.explains {
            api::explain(&document.latest.snapshot(), &mut result, &self.cancel.0);
        }
        Ok(result)
    }

    fn query(&self, document: &Document) -> Result<Query, Error> {
        self.fault.clone().map_or(Ok(()), Err)?;
        let mut query = self.options.clone().into_query(String::new())?;
        let time_limit = query.time_limit.map(|limit| limit.min(api::MAX_TIME_LIMIT));
        let deadline = time_limit.map(|limit| Instant::now() + limit);
        query.control = deadline.into_iter().fold(self.cancel.0.branch(), Control::with_deadline);
        if let Some(report) = self.on_progress.clone() {
            api::report_progress(&mut query, document.latest.units(), move |progress| {
                report(Progress { best: progress.best.number(), bound: progress.bound.number() })
            });
        }
        Ok(query)
    }
}

impl fmt::Debug for SolveOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.options.fmt(f)
    }
}

/// How far a solve has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The value of the best solution so far.
    pub best: f64,
    /// The best bound on the optimum so far.
    pub bound: f64,
}

/// Stops solves from any thread. Clones share one flag, which stays set.
///
/// A stopped solve still returns a valid solution and a true bound, but may lack some guarantees.
///
/// ```
/// use nearopt::{CancelToken, Graph, Problem, SolveOptions};
///
/// let token = CancelToken::new();
/// let options = SolveOptions::new(Problem::VertexCover).cancel_token(&token);
/// token.cancel();
/// let cover = Graph::from_edges([(1, 2), (2, 3), (3, 4)])?.solve_with(&options)?;
/// assert!(cover.bound() <= 2.0 && 2.0 <= cover.value());
/// # Ok::<(), nearopt::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct CancelToken(Control);

impl CancelToken {
    /// A token that has not been cancelled.
    pub fn new() -> Self {
        CancelToken::default()
    }

    /// Stops every solve that has this token, now or later.
    pub fn cancel(&self) {
        self.0.cancel();
    }
}

impl fmt::Debug for CancelToken {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CancelToken").field("cancelled", &self.0.is_cancelled()).finish()
    }
}
