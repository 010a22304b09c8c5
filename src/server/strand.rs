//! One graph's turn-taking: its jobs run in order, light ones at once and heavy ones on a worker,
//! which borrows the graph's [`Place`] meanwhile.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::context::Event;
use super::job::{Job, Site};
use super::wire::GraphSize;
use super::workers::spawn;
use crate::control::Control;
use crate::limits::graph_bytes;
use crate::session::{Cost, Document, Finished, Place};

/// How long one graph may keep the main loop to itself.
const TIME_SLICE: Duration = Duration::from_millis(2);
/// How soon to look again at something that is held up by the client or by other solves.
const RETRY: Duration = Duration::from_millis(20);
/// The least time between two rounds of news to watchers; edits within it are merged.
const NEWS_GAP: Duration = Duration::from_millis(2);
/// How long after the last edit background work begins.
const QUIET: Duration = Duration::from_millis(150);

pub struct Strand {
    site: Site,
    /// `None` while a worker has it.
    place: Option<Box<Place>>,
    jobs: VecDeque<Job>,
    finished: VecDeque<Box<Finished>>,
    /// As of the last turn.
    pub size: Option<GraphSize>,
    /// Whether the turn under way is news to a watcher.
    is_telling: bool,
    next_news: Instant,
    quiet_from: Instant,
    /// Stops the background work, if any.
    background: Control,
}

enum Turn {
    Finish(Box<Finished>),
    Chore,
    News,
    Job(Job),
    Improve(Control),
}

/// Why a strand has nothing to do now, and when to look again.
struct Pause(Option<Instant>);

impl Strand {
    pub fn new(site: Site) -> Self {
        Strand {
            site,
            place: Some(Box::default()),
            jobs: VecDeque::new(),
            finished: VecDeque::new(),
            size: None,
            is_telling: false,
            next_news: Instant::now(),
            quiet_from: Instant::now(),
            background: Control::default(),
        }
    }

    pub fn submit(&mut self, job: Job) {
        if self.place.is_none() {
            self.background.cancel();
        }
        self.jobs.push_back(job);
    }

    pub fn receive(&mut self, finished: Box<Finished>) {
        self.finished.push_back(finished);
    }

    pub fn take_back(&mut self, place: Box<Place>, next: Option<Job>) {
        let size = place.current.as_ref().map(GraphSize::of);
        if size != self.size {
            let bytes =
                |size: Option<GraphSize>| size.map_or(0, |s| graph_bytes(s.vertices, s.edges));
            let growth = bytes(size).wrapping_sub(bytes(self.size));
            self.site.context.stored_bytes.fetch_add(growth, Ordering::Relaxed);
            self.size = size;
            self.quiet_from = Instant::now() + QUIET;
            self.background.cancel();
        }
        if std::mem::take(&mut self.is_telling)
            && !place.current.as_ref().is_some_and(Document::owes_news)
        {
            self.next_news = Instant::now() + if self.jobs.is_empty() { NEWS_GAP } else { RETRY };
        }
        self.place = Some(place);
        if let Some(job) = next {
            self.jobs.push_front(job);
        }
    }

    /// Whether requests that were sent to it have yet to take effect.
    pub fn is_busy(&self) -> bool {
        self.place.is_none() || !self.jobs.is_empty()
    }

    pub fn is_vacant(&self) -> bool {
        !self.is_busy() && self.place.as_ref().is_some_and(|place| place.is_vacant())
    }

    /// Whether a watcher may not have heard of the last edit yet.
    pub fn owes_news(&self) -> bool {
        let Some(place) = &self.place else { return true };
        place.current.as_ref().is_some_and(|document| document.has_unheard_version())
    }

    /// Takes what turns it can, and says when to call again if no event comes first.
    pub fn advance(&mut self) -> Option<Instant> {
        let start = Instant::now();
        let mut now = start;
        while now < start + TIME_SLICE {
            let mut place = self.place.take()?;
            let choice = catch_unwind(AssertUnwindSafe(|| self.next_turn(&mut place, now)));
            match choice.unwrap_or(Err(Pause(Some(now + RETRY)))) {
                Ok((turn, Cost::Light)) => {
                    let next = turn.take(&mut place, &self.site);
                    self.take_back(place, next);
                }
                Ok((turn, _)) => {
                    let site = self.site.clone();
                    spawn("graph", move || {
                        let next = turn.take(&mut place, &site);
                        site.context.post(Event::Returned(site.graph.clone(), place, next));
                    });
                }
                Err(Pause(until)) => {
                    self.place = Some(place);
                    return until;
                }
            }
            now = Instant::now();
        }
        Some(now)
    }

    fn next_turn(&mut self, place: &mut Place, now: Instant) -> Result<(Turn, Cost), Pause> {
        if let Some(finished) = self.finished.pop_front() {
            let cost = place.cost_to_finish(&finished);
            return Ok((Turn::Finish(finished), cost));
        }
        if self.site.context.client().is_congested() {
            return Err(Pause(Some(now + RETRY)));
        }
        if let Some(cost) = place.cost_of_chore() {
            return Ok((Turn::Chore, cost));
        }
        let mut again = None;
        if let Some(document) = place.current.as_mut().filter(|document| document.owes_news()) {
            match (now >= self.next_news).then(|| document.cost_to_refresh()) {
                None => again = Some(self.next_news),
                Some(Some(Cost::Blocked)) => again = Some(now + RETRY),
                Some(Some(cost)) => {
                    self.is_telling = true;
                    return Ok((Turn::News, cost));
                }
                Some(None) => {}
            }
        }
        while let Some(mut job) = self.jobs.pop_front() {
            if !job.request.ticket().is_answered() {
                let cost = job.step.cost(place);
                if cost != Cost::Blocked {
                    return Ok((Turn::Job(job), cost));
                }
                self.jobs.push_front(job);
                return Err(Pause(again));
            }
        }
        match &place.current {
            Some(document) if again.is_none() && document.wants_improvement() => {
                if now < self.quiet_from {
                    return Err(Pause(Some(self.quiet_from)));
                }
                self.quiet_from = now + QUIET;
                let spare = self.site.context.workers.spare_time();
                self.background = spare.ok_or(Pause(Some(self.quiet_from)))?;
                Ok((Turn::Improve(self.background.clone()), Cost::of(document.head.size())))
            }
            _ => Err(Pause(again)),
        }
    }
}

impl Turn {
    /// Returns what is left of its job. A panic drops the request, which then answers itself.
    fn take(self, place: &mut Place, site: &Site) -> Option<Job> {
        catch_unwind(AssertUnwindSafe(|| {
            match self {
                Turn::Finish(finished) => place.finish(*finished),
                Turn::Chore => place.do_chore(site),
                Turn::News => place.current.as_mut()?.refresh_watcher(site),
                Turn::Improve(control) => place.current.as_mut()?.improve(&control, site),
                Turn::Job(Job { request, step }) => match step.run(&request, place, site) {
                    Ok(next) => return next.map(|step| Job { request, step }),
                    Err(error) => request.fail(&error),
                },
            }
            None
        }))
        .unwrap_or_default()
    }
}
