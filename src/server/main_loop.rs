//! The loop that owns the store. It never waits for a worker, and with nothing to do it sleeps.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;

use super::context::{Context, Event, GraphName};
use super::job::Site;
use super::methods::list::Roll;
use super::progress::REPORT_INTERVAL;
use super::request::Ticket;
use super::strand::Strand;
use super::workers::spawn;

/// How long `exit` waits for answers before it cancels, and then for the client to read them.
const EXIT_GRACE: Duration = Duration::from_millis(700);
/// How long `graph/list` waits for the requests sent before it.
const LIST_PATIENCE: Duration = Duration::from_millis(30);
const LEAVING_POLL: Duration = Duration::from_millis(2);

struct MainLoop {
    context: Arc<Context>,
    strands: BTreeMap<GraphName, (Strand, Option<Instant>)>,
    /// When each paused strand wants to go on.
    alarms: BTreeSet<(Instant, GraphName)>,
    rolls: Vec<(Instant, Arc<Roll>)>,
    reporting: Vec<Arc<Ticket>>,
    next_report: Instant,
    /// The exit code, and since when `exit` has been waiting; the end of input waits for ever.
    leaving: Option<(u8, Option<Instant>)>,
}

/// Returns the exit code.
pub fn run(inbox: &Receiver<Event>, context: &Arc<Context>) -> u8 {
    let mut state = MainLoop {
        context: context.clone(),
        strands: BTreeMap::new(),
        alarms: BTreeSet::new(),
        rolls: Vec::new(),
        reporting: Vec::new(),
        next_report: Instant::now(),
        leaving: None,
    };
    loop {
        let event = match state.next_alarm() {
            Some(alarm) => inbox.recv_deadline(alarm).ok(),
            None => inbox.recv().ok(),
        };
        let is_abandoned = event.is_some_and(|event| !state.handle(event));
        state.ring_alarms();
        if is_abandoned || state.may_leave() {
            let code = state.leaving.map_or(0, |(code, _)| code);
            // The process need not wait while large graphs are freed.
            spawn("free", move || drop(state.strands));
            return code;
        }
    }
}

impl MainLoop {
    /// Says whether there is still a client to serve.
    fn handle(&mut self, event: Event) -> bool {
        match event {
            Event::Submit(graph, job) => self.visit(graph, |strand| strand.submit(job)),
            Event::Returned(graph, place, next) => {
                self.visit(graph, |strand| strand.take_back(place, next));
            }
            Event::Finished(graph, run) => self.visit(graph, |strand| strand.receive(run)),
            Event::Wake(graph) => self.visit(graph, |_| {}),
            Event::Cancelled => self.busy().into_iter().for_each(|graph| self.visit(graph, |_| {})),
            Event::List(request) => {
                let sizes =
                    self.strands.iter().map(|(name, (strand, _))| (name.clone(), strand.size));
                let busy = self.busy();
                let roll = Roll::open(request, sizes.collect(), busy.len());
                if !busy.is_empty() {
                    self.rolls.push((Instant::now() + LIST_PATIENCE, roll.clone()));
                }
                for graph in busy {
                    self.visit(graph, |strand| strand.submit(roll.job()));
                }
            }
            Event::Reporting(ticket) => self.reporting.push(ticket),
            Event::InputEnded => drop(self.leaving.get_or_insert((0, None))),
            Event::Exit(code) => drop(self.leaving.get_or_insert((code, Some(Instant::now())))),
            Event::Abandoned => return false,
        }
        true
    }

    fn busy(&self) -> Vec<GraphName> {
        let busy = self.strands.iter().filter(|(_, (strand, _))| strand.is_busy());
        busy.map(|(graph, _)| graph.clone()).collect()
    }

    /// Applies `change` to the graph's strand, and lets that take its turns.
    fn visit(&mut self, graph: GraphName, change: impl FnOnce(&mut Strand)) {
        let site = || Site { graph: graph.clone(), context: self.context.clone() };
        let (strand, alarm) =
            self.strands.entry(graph.clone()).or_insert_with(|| (Strand::new(site()), None));
        change(strand);
        if let Some(old) = std::mem::replace(alarm, strand.advance()) {
            self.alarms.remove(&(old, graph.clone()));
        }
        if strand.is_vacant() {
            self.strands.remove(&graph);
        } else if let Some(new) = *alarm {
            self.alarms.insert((new, graph));
        }
    }

    fn next_alarm(&self) -> Option<Instant> {
        let alarms = [
            self.alarms.first().map(|(time, _)| *time),
            self.rolls.first().map(|(time, _)| *time),
            self.reporting.first().map(|_| self.next_report),
            self.leaving.map(|_| Instant::now() + LEAVING_POLL),
        ];
        alarms.into_iter().flatten().min()
    }

    fn ring_alarms(&mut self) {
        let now = Instant::now();
        if let Some((_, graph)) = self.alarms.first().filter(|(time, _)| *time <= now) {
            self.visit(graph.clone(), |_| {});
        }
        let overdue = self.rolls.partition_point(|(time, _)| *time <= now);
        self.rolls.drain(..overdue).for_each(|(_, roll)| roll.answer());
        if now >= self.next_report {
            self.next_report = now + REPORT_INTERVAL / 4;
            self.reporting.retain(|ticket| !ticket.is_answered());
            self.reporting.iter().for_each(|ticket| ticket.update(|_| {}));
        }
    }

    fn may_leave(&self) -> bool {
        let Some((_, since)) = self.leaving else { return false };
        let waited = since.map_or(Duration::ZERO, |since| since.elapsed());
        if waited > EXIT_GRACE {
            self.context.requests.cancel_all();
        }
        let owes_news = || self.strands.values().any(|(strand, _)| strand.owes_news());
        let is_done = self.context.requests.load().0 == 0
            && (since.is_some() || !owes_news())
            && self.context.client().is_flushed();
        is_done || waited > 2 * EXIT_GRACE
    }
}
