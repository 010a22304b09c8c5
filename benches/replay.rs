//! Times edits and their repair in process, and compares the end with a fresh solve.
//!
//! `cargo bench --features internals --bench replay -- FILE PROBLEM` prints one line of JSON.

use std::fmt::Write;
use std::path::PathBuf;

use clap::Parser;
use fastrand::Rng;
use nearopt::internals::*;

#[derive(Parser)]
struct Arguments {
    file: PathBuf,
    /// As named in the protocol, such as vertexCover.
    problem: String,
    #[arg(long, default_value_t = 100_000)]
    edits: usize,
    #[arg(long, default_value = "best", value_parser = ["best", "quick", "stable"])]
    repair: String,
    /// Chooses the edits.
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Only add and remove edges, which is all that some peers can do.
    #[arg(long)]
    edges_only: bool,
    /// Write the edge changes here, as `+ u v` and `- u v`.
    #[arg(long)]
    log: Option<PathBuf>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() {
    let arguments = Arguments::parse();
    let (limits, control) = (Limits::default(), Control::default());
    let problem = Problem::ALL
        .iter()
        .copied()
        .find(|problem| problem.name() == arguments.problem)
        .expect("a problem's name");
    let task = Task::new(problem, Algorithm::Auto).per_component(true);
    let repair = match arguments.repair.as_str() {
        "quick" => Repair::Quick,
        "stable" => Repair::Stable,
        _ => Repair::Best,
    };
    let first = read(Source::Path(&arguments.file), &ReadOptions::default(), &limits, &control)
        .unwrap()
        .snapshot;
    let changes = plan_changes(&first, &arguments);
    let mut graph = Graph::new(&first);
    let solved = solve(&first, &task, &control).unwrap();
    let mut live = solved.live.unwrap();

    let (mut micros, mut touched, mut memory) =
        (Vec::with_capacity(changes.len()), Vec::new(), Vec::new());
    let (mut full_solves, mut touched_count, mut slowest_edge) = (0, 0, 0.0);
    let (mut values, mut bounds, mut solving) = (0, 0, 0.0);
    for (i, change) in changes.iter().enumerate() {
        let began = cpu_micros();
        graph
            .apply(std::slice::from_ref(change), &limits)
            .unwrap()
            .iter()
            .for_each(|edit| live.record_edit(edit));
        if live.repair(&graph, RepairTask::new(repair, &Control::default())) == Repaired::NeedsSolve
        {
            let snapshot = graph.snapshot();
            let solution =
                Solution::from_entries(problem.shape(), &snapshot, |slot| live.entry(slot));
            // As in a session, where only `best` keeps a solution as good as a solve's.
            let (bound, is_after_few_edits) = (live.summary().bound, repair == Repair::Best);
            let start = Some(Start { solution, bound, is_after_few_edits });
            let task = Task { start, repair, ..task.clone() };
            live = solve(&snapshot, &task, &control).unwrap().live.unwrap();
            full_solves += 1;
            solving += cpu_micros() - began;
        }
        live.drain_touched(&mut touched);
        let summary = live.summary();
        (values, bounds) = (values + summary.value, bounds + summary.bound);
        micros.push(cpu_micros() - began);
        if matches!(change, Change::AddEdge(..) | Change::RemoveEdge(..)) {
            slowest_edge = micros[i].max(slowest_edge);
        }
        touched_count += touched.drain(..).count();
        if (i + 1) % changes.len().div_ceil(4) == 0 {
            memory.push(resident_megabytes());
        }
    }

    let (kept, fresh) =
        (live.summary(), solve(&graph.snapshot(), &task, &control).unwrap().summary);
    micros.sort_by(f64::total_cmp);
    let round = |number: f64| (number * 10.0).round() / 10.0;
    let percentile = |share: f64| round(micros[((micros.len() - 1) as f64 * share) as usize]);
    let report = serde_json::json!({
        "meanUs": round(micros.iter().sum::<f64>() / micros.len() as f64),
        "solvingUs": round(solving / micros.len() as f64),
        "medianUs": percentile(0.5), "p99Us": percentile(0.99), "maxUs": percentile(1.0),
        "maxEdgeUs": round(slowest_edge),
        "fullSolves": full_solves, "touchedPerEdit": round(touched_count as f64 / micros.len() as f64),
        "first": [solved.summary.value, solved.summary.bound],
        "mean": ([values, bounds].map(|sum| sum as f64 / changes.len() as f64)),
        "kept": [kept.value, kept.bound], "fresh": [fresh.value, fresh.bound],
        "sameGuarantees": kept.guarantees == fresh.guarantees, "memoryMb": memory,
    });
    println!("{report}");
}

/// Changes that keep the graph's size about level. Half of the ends are drawn by degree, so hubs
/// get their share, and half of the new edges close a short path.
fn plan_changes(first: &Snapshot, arguments: &Arguments) -> Vec<Change> {
    let (mut graph, mut rng) = (Graph::new(first), Rng::with_seed(arguments.seed));
    let (mut changes, mut log) = (Vec::new(), String::new());
    while changes.len() < arguments.edits {
        let name = |v: u32| graph.names().get(v).unwrap().clone();
        let u = pick_vertex(&graph, &mut rng);
        let change = match rng.u32(if arguments.edges_only { 15..100 } else { 0..100 }) {
            0..5 => Change::AddVertex(Name::Text(format!("new{}", changes.len()).into()), None),
            5..10 => Change::RemoveVertex(name(if rng.u32(..10) == 0 {
                u
            } else {
                any_vertex(&graph, &mut rng)
            })),
            10..15 => Change::SetWeight(name(u), rng.u32(1..=5).into()),
            _ if rng.f64()
                < if graph.edge_count() < first.csr.edge_count() { 0.75 } else { 0.25 } =>
            {
                let v = if rng.bool() {
                    walk(&graph, u, rng.u32(2..=3), &mut rng)
                } else {
                    pick_vertex(&graph, &mut rng)
                };
                if u == v || graph.has_edge(u, v) {
                    continue;
                }
                writeln!(log, "+ {} {}", name(u).text(), name(v).text()).unwrap();
                Change::AddEdge(name(u), name(v))
            }
            _ if graph.degree(u) == 0 => continue,
            _ => {
                let v = walk(&graph, u, 1, &mut rng);
                writeln!(log, "- {} {}", name(u).text(), name(v).text()).unwrap();
                Change::RemoveEdge(name(u), name(v))
            }
        };
        graph.apply(std::slice::from_ref(&change), &Limits::default()).unwrap();
        changes.push(change);
    }
    if let Some(path) = &arguments.log {
        std::fs::write(path, log).unwrap();
    }
    changes
}

fn any_vertex(graph: &Graph, rng: &mut Rng) -> u32 {
    std::iter::repeat_with(|| rng.u32(..graph.slot_count() as u32))
        .find(|&v| graph.contains(v))
        .unwrap()
}

fn pick_vertex(graph: &Graph, rng: &mut Rng) -> u32 {
    walk(graph, any_vertex(graph, rng), rng.u32(..2), rng)
}

fn walk(graph: &Graph, from: u32, steps: u32, rng: &mut Rng) -> u32 {
    (0..steps)
        .fold(from, |v, _| graph.neighbors(v).nth(rng.usize(..graph.degree(v).max(1))).unwrap_or(v))
}

/// This thread's processor time, which other programs on the machine do not lengthen.
fn cpu_micros() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `time` is valid for writing.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    time.tv_sec as f64 * 1e6 + time.tv_nsec as f64 / 1e3
}

/// `None` where there is no `/proc`.
fn resident_megabytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?.trim().strip_suffix(" kB")?;
    Some(kilobytes.parse::<u64>().ok()? / 1024)
}
