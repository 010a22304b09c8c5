//! Orders of events that the daemon's threads would only hit by luck, and solutions that panic.

use std::cell::RefCell;
use std::sync::mpsc::{Receiver, Sender, channel};

use super::*;
use crate::control::Control;
use crate::graph::{Change, Csr, Edit, Graph, Name, Vertex};
use crate::limits::Limits;
use crate::problems::{Entry, LiveSolution, Problem, Repair, Repaired, Summary};
use crate::testing::random::{gnp, snapshot};

/// A graph whose solves run only when the test says so.
#[derive(Default)]
struct Bench {
    entry: GraphEntry,
    launched: Launched,
}

type Launched = RefCell<Vec<SolveJob>>;

type Awaited = Receiver<Result<Answer, Failure>>;

impl Bench {
    /// One edge.
    fn new() -> Self {
        let mut bench = Bench::default();
        bench
            .entry
            .install(Document::new(snapshot(&Csr::from_edges(2, &[(0, 1)]))), &bench.launched);
        bench
    }

    fn ask(&mut self, is_timed: bool) -> Awaited {
        let (sender, answer) = channel();
        let mut query = Query::new(Problem::VertexCover, String::new());
        query.time_limit = is_timed.then_some(std::time::Duration::from_secs(1));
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

    fn perform(&mut self, index: usize) -> FinishedSolve {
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
        launched.borrow_mut()[0].control = control.clone();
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
    fn repair(&mut self, graph: &Graph, mode: Repair) -> Repaired {
        assert_ne!(self.1, "repair");
        self.0.repair(graph, mode)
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
