//! Orders of events that the daemon's threads would only hit by luck, and solutions that panic.

use std::cell::RefCell;
use std::sync::mpsc::{Receiver, Sender, channel};

use super::*;
use crate::control::Control;
use crate::graph::{Change, Csr, Edit, Graph, Name, Vertex};
use crate::limits::Limits;
use crate::problems::{Entry, LiveSolution, Problem, Repair, RepairTask, Repaired, Summary};
use crate::testing::random::{cases, gnp, snapshot};

/// A graph whose solves run only when the test says so.
#[derive(Default)]
struct Bench {
    entry: GraphEntry,
    launched: Launched,
    solves: usize,
}

type Launched = RefCell<Vec<SolveJob>>;

type Awaited = Receiver<Result<Answer, Failure>>;

impl Bench {
    /// One edge.
    fn new() -> Self {
        Bench::of(&Csr::from_edges(2, &[(0, 1)]))
    }

    fn of(graph: &Csr) -> Self {
        let mut bench = Bench::default();
        bench.entry.install(Document::new(snapshot(graph)), &bench.launched);
        bench
    }

    fn ask(&mut self, is_timed: bool) -> Awaited {
        let mut query = Query::new(Problem::VertexCover, String::new());
        query.time_limit = is_timed.then_some(std::time::Duration::from_secs(1));
        self.send(query)
    }

    fn send(&mut self, query: Query) -> Awaited {
        let (sender, answer) = channel();
        let reply = Box::new(move |outcome| sender.send(outcome).unwrap());
        self.entry.current.as_mut().unwrap().solve(query, reply, &self.launched);
        answer
    }

    /// Adds an edge apart from all others, which costs the cover one vertex.
    fn edit(&mut self) {
        let document = self.entry.current.as_mut().unwrap();
        let next = 2 * document.latest.version as i64;
        let change = Change::AddEdge(Name::Number(100 + next), Name::Number(101 + next));
        assert!(document.edit(&[change].into(), Limits::default()).is_ok());
    }

    /// Runs solves until none is left.
    fn settle(&mut self) {
        while !self.launched.borrow().is_empty() {
            let finished = self.perform(0);
            self.finish(finished);
        }
    }

    fn perform(&mut self, index: usize) -> FinishedSolve {
        self.solves += 1;
        self.launched.borrow_mut().remove(index).run()
    }

    fn finish(&mut self, finished: FinishedSolve) {
        self.entry.finish(finished);
        while self.entry.cost_to_maintain().is_some() {
            self.entry.maintain(&self.launched);
        }
    }
}

fn version_and_value(answer: &Awaited) -> (u64, u64) {
    let answer = answer.try_recv().expect("it is answered").expect("it succeeded");
    (answer.version, answer.summary.value)
}

#[test]
fn waiting_queries_share_one_solve_and_each_gets_its_own_version() {
    for order in [[0, 0], [1, 0]] {
        let mut bench = Bench::new();
        let mut answers = Vec::new();
        for is_timed in [false, false, true, false] {
            answers.push(bench.ask(is_timed));
            bench.edit();
        }
        assert_eq!(bench.launched.borrow().len(), 2, "the timed query alone does not wait");
        for index in order {
            let finished = bench.perform(index);
            bench.finish(finished);
        }
        answers.push(bench.ask(false));
        assert!(
            answers.iter().map(version_and_value).eq((1..=5).map(|version| (version, version)))
        );
        assert!(!bench.entry.current.unwrap().is_solving());
    }
}

#[test]
fn a_dropped_graph_stays_until_its_queries_are_answered() {
    let mut bench = Bench::new();
    let first = bench.ask(false);
    bench.edit();
    let second = bench.ask(false);
    bench.entry.retire(EndReason::Dropped);
    assert_eq!(bench.entry.cost_to_maintain(), None);
    let finished = bench.perform(0);
    bench.finish(finished);
    assert_eq!([&first, &second].map(version_and_value), [(1, 1), (2, 2)]);
    assert!(bench.entry.is_empty());
}

fn query(problem: Problem, repair: Repair) -> Query {
    let mut query = Query::new(problem, String::new());
    (query.task.repair, query.task.options.per_component) =
        (repair, problem == Problem::ConnectedVertexCover);
    query
}

fn items(answer: Answer) -> Vec<Item> {
    let Listing::Whole(items) = answer.listing else { panic!("no delta was asked for") };
    items
}

#[test]
fn answers_and_full_solves_are_the_same_whether_or_not_the_client_waits() {
    cases(40, |rng| {
        let (graph, problem) =
            (gnp(rng, 30, 0.2), rng.choice(crate::testing::random::plain_problems()).unwrap());
        let script = rng.u64(..);
        let [waiting, pipelined] = [true, false].map(|waits| {
            let (mut bench, rng) = (Bench::of(&graph), &mut fastrand::Rng::with_seed(script));
            let mut answers = Vec::new();
            for _ in 0..8 {
                let mode =
                    rng.choice([Repair::Best, Repair::Quick, Repair::Stable, Repair::Stable]);
                let mut query = query(problem, mode.unwrap());
                query.fresh = rng.u32(..8) == 0;
                if problem == Problem::Coloring && rng.u32(..3) == 0 {
                    query.task.options.max_colors = Some(rng.u32(3..7));
                }
                answers.push(bench.send(query));
                if waits {
                    bench.settle();
                }
                let id = Name::Number;
                let edge = |_| Change::AddEdge(id(rng.i64(0..15)), id(rng.i64(15..32)));
                let changes = Vec::from_iter((0..answers.len() % 4).map(edge));
                let document = bench.entry.current.as_mut().unwrap();
                assert!(document.edit(&changes.into(), Limits::default()).is_ok());
            }
            bench.settle();
            let seen = |awaited: Awaited| {
                let answer = awaited.try_recv().unwrap().unwrap();
                (answer.summary.clone(), answer.moved.clone(), items(answer))
            };
            (bench.solves, Vec::from_iter(answers.into_iter().map(seen)))
        });
        assert_eq!(waiting, pipelined, "{problem:?}");
    });
}

#[test]
fn a_stable_query_does_not_discard_what_a_cancelled_solve_found() {
    let mut bench = Bench::of(&gnp(&mut fastrand::Rng::with_seed(0), 120, 0.5));
    let stopped = Control::default().with_deadline(std::time::Instant::now());
    let mut ask = |repair, control: &Control| {
        let mut query = Query { control: control.clone(), ..query(Problem::Coloring, repair) };
        query.time_limit = control.time_left();
        let (answer, is_cancelled) = (bench.send(query), repair == Repair::Best);
        while !bench.launched.borrow().is_empty() {
            let mut finished = bench.perform(0);
            finished.was_cancelled = is_cancelled;
            bench.finish(finished);
        }
        answer.try_recv().ok().map(Result::unwrap)
    };
    let poor = ask(Repair::Quick, &stopped).unwrap();
    let control = Control::default();
    assert!(ask(Repair::Best, &control).is_none());
    assert_eq!(items(ask(Repair::Stable, &control).unwrap()), items(poor.clone()));
    // With no time to search, only the cancelled solve can have found this.
    assert!(ask(Repair::Quick, &stopped).unwrap().summary.value < poor.summary.value);
}

struct Listener(Sender<Answer>);

impl Watcher for Listener {
    fn readiness(&self) -> Readiness {
        Readiness::Ready
    }
    fn changed(&self, answer: Answer) {
        self.0.send(answer).unwrap();
    }
    fn failed(&self, _: u64, failure: Failure) {
        panic!("{failure:?}");
    }
    fn ended(&self, _: EndReason) {}
}

#[test]
fn background_work_gives_way_comes_back_and_tells_the_watcher_once() {
    let graph = snapshot(&gnp(&mut fastrand::Rng::with_seed(0), 120, 0.5));
    let (mut document, launched) = (Document::new(graph), Launched::default());
    let finish = |document: &mut Document| {
        let work = launched.borrow_mut().pop().unwrap();
        document.finish(work.run());
        document.notify_watcher(&launched);
    };
    // A first solution that is poor, because its solver had no time.
    let mut query = Query::new(Problem::Coloring, String::new());
    query.control = Control::default().with_deadline(std::time::Instant::now());
    let ((reply, first), (sender, notifications)) = (channel(), channel());
    let reply = Box::new(move |outcome| reply.send(outcome).unwrap());
    document.watch(query, reply, Box::new(Listener(sender)), &launched);
    finish(&mut document);
    for is_interrupted in [true, false] {
        assert!(document.wants_improvement());
        let control = Control::default();
        document.improve(&control, &launched);
        // Without its deadline the search does fixed work, so the machine's speed plays no part.
        launched.borrow_mut()[0].query.control = control.clone();
        if is_interrupted {
            control.cancel();
        }
        finish(&mut document);
    }
    assert!(notifications.try_iter().last().unwrap().summary.value < version_and_value(&first).1);
    assert!(!document.wants_improvement() && !document.has_watcher_to_notify());
}

/// Panics in the method named.
struct Faulty(Box<dyn LiveSolution>, &'static str);

impl LiveSolution for Faulty {
    fn record_edit(&mut self, edit: &Edit) {
        assert_ne!(self.1, "record_edit");
        self.0.record_edit(edit);
    }
    fn backlog(&self) -> usize {
        self.0.backlog()
    }
    fn repair(&mut self, graph: &Graph, task: RepairTask) -> Repaired {
        assert_ne!(self.1, "repair");
        self.0.repair(graph, task)
    }
    fn summary(&self) -> Summary {
        self.0.summary()
    }
    fn entry(&self, v: Vertex) -> Entry {
        assert!(self.1 != "entry" || v < 2);
        self.0.entry(v)
    }
    fn drain_touched(&mut self, touched: &mut Vec<Vertex>) {
        self.0.drain_touched(touched);
    }
    fn fork(&self) -> Box<dyn LiveSolution> {
        self.0.fork()
    }
}

#[test]
fn a_solution_that_panics_is_discarded() {
    for method in ["record_edit", "repair", "entry"] {
        let mut bench = Bench::new();
        let first = bench.ask(false);
        let mut finished = bench.perform(0);
        let solved = finished.outcome.as_mut().unwrap();
        solved.live = Some(Box::new(Faulty(solved.live.take().unwrap(), method)));
        bench.finish(finished);
        assert_eq!(version_and_value(&first), (1, 1));
        bench.edit();
        if method != "record_edit" {
            assert_eq!(bench.ask(false).try_recv().unwrap().err(), Some(Failure::Panicked));
        }
        let next = bench.ask(false);
        let finished = bench.perform(0);
        bench.finish(finished);
        assert_eq!(version_and_value(&next), (2, 2), "{method}");
    }
}
