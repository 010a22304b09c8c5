//! Writing a saved session.

use std::io::{self, Write};

use flate2::Crc;

use super::{List, Record, VERSION};
use crate::api::{Choice, Error, Id};
use crate::control::Control;
use crate::graph::{Adjacency, GroupRules, Snapshot, Vertex};
use crate::problems::{Given, NO_COLOR, Problem, Solution};
use crate::session::{GONE_COLOR, LastResult};

/// A line ends once it has about this many items.
const LINE_ITEMS: usize = 4096;

/// Writes `snapshot` and `results` as a saved session. Only a cancel of `control` stops it.
pub fn save(
    snapshot: &Snapshot,
    results: &[LastResult],
    control: &Control,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let mut writer = Writer { out, control, line: Vec::new(), crc: Crc::new() };
    writer.record(Record::NearoptSession(VERSION))?;
    writer.graph(snapshot)?;
    writer.groups(snapshot)?;
    for &problem in Problem::ALL {
        let pins = snapshot.pins.of(problem).iter().map(|(&v, pin)| (v, pin.into()));
        writer.list(pins, |pins| Record::Pins(Choice(problem), pins))?;
    }
    for result in results {
        writer.record(Record::Result(Choice(result.problem), (&result.options).into()))?;
        writer.solution(result.problem, result.on(snapshot))?;
    }
    writer.record(Record::Crc32(writer.crc.sum()))
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    control: &'a Control,
    line: Vec<u8>,
    crc: Crc,
}

impl Writer<'_> {
    fn graph(&mut self, snapshot: &Snapshot) -> Result<(), Error> {
        let vertices = || snapshot.csr.vertices();
        self.list(vertices().map(|v| Id(snapshot.name(v).clone())), Record::Vertices)?;
        if !snapshot.groups.rules().weigh_by_groups {
            let weights = vertices().zip(snapshot.given_weights.iter().copied());
            self.list(weights.filter(|&(_, weight)| weight != 1.0), Record::Weights)?;
        }
        let (mut stars, mut count, mut costs) = (Vec::<List<Vertex>>::new(), 0, Vec::new());
        for (u, v, cost) in snapshot.given_edges() {
            match (cost, stars.last_mut()) {
                (Some(cost), _) => costs.push((u, v, cost)),
                (None, Some(List(star))) if star[0] == u => star.push(v),
                (None, _) => {
                    let mut star = Vec::with_capacity(1 + snapshot.csr.degree(u).min(LINE_ITEMS));
                    star.extend([u, v]);
                    stars.push(List(star));
                }
            }
            count += 1;
            if count % LINE_ITEMS == 0 {
                self.list(stars.drain(..), Record::Edges)?;
                self.list(costs.drain(..), Record::Costs)?;
            }
        }
        self.list(stars, Record::Edges)?;
        self.list(costs, Record::Costs)
    }

    fn groups(&mut self, snapshot: &Snapshot) -> Result<(), Error> {
        let groups = &snapshot.groups;
        let GroupRules { weigh_by_groups, max_size } = groups.rules();
        if weigh_by_groups {
            self.record(Record::WeighByGroups(true))?;
        }
        if let Some(size) = max_size {
            self.record(Record::MaxGroupSize(size))?;
        }
        let (mut line, mut count) = (Vec::new(), 0);
        for group in groups.all() {
            let members = groups.members(group);
            // A group that has lost all of its members still exists.
            for part in members.chunks(LINE_ITEMS).chain(members.is_empty().then_some(members)) {
                let part = List(part.iter().map(|&slot| snapshot.member(slot)).collect());
                count += 1 + part.0.len();
                line.push((Id(groups.name(group).clone()), part));
                if count >= LINE_ITEMS {
                    self.list(line.drain(..), Record::Groups)?;
                    count = 0;
                }
            }
        }
        self.list(line, Record::Groups)?;
        if groups.count() == 0 {
            return Ok(());
        }
        self.list(snapshot.removed_edges(), Record::RemovedEdges)
    }

    fn solution(
        &mut self,
        problem: Problem,
        Given { solution, mut unknown }: Given,
    ) -> Result<(), Error> {
        match solution {
            Solution::Vertices(members) => self.list(members, Record::Chosen)?,
            Solution::Triangles(triangles) => self.list(triangles, Record::Triangles)?,
            Solution::Colors(colors) => {
                let known = || (0..).zip(colors.iter().copied());
                unknown.extend(known().filter(|&(_, color)| color == GONE_COLOR).map(|(v, _)| v));
                unknown.sort_unstable();
                let is_listed =
                    |&(v, color): &_| color != NO_COLOR && unknown.binary_search(&v).is_err();
                self.list(known().filter(is_listed), Record::Colors)?;
                if !problem.may_omit() {
                    return Ok(());
                }
            }
        }
        self.list(unknown, Record::Newer)
    }

    /// Writes `items` in as many records as they need, which may be none.
    fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        record: impl Fn(List<T>) -> Record,
    ) -> Result<(), Error> {
        let mut items = items.into_iter().peekable();
        while items.peek().is_some() {
            self.record(record(List(items.by_ref().take(LINE_ITEMS).collect())))?;
        }
        Ok(())
    }

    fn record(&mut self, record: Record) -> Result<(), Error> {
        if self.control.is_cancelled() {
            return Err(Error::cancelled());
        }
        self.line.clear();
        serde_json::to_writer(&mut self.line, &record).map_err(io::Error::from)?;
        self.line.push(b'\n');
        self.crc.update(&self.line);
        Ok(self.out.write_all(&self.line)?)
    }
}
