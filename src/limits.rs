//! The limits on what one process accepts, in one table.

use std::sync::LazyLock;

use sysinfo::{MemoryRefreshKind, System};

/// Ceilings that a request is checked against before it takes the memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub message_bytes: u64,
    /// Depth of brackets or elements, in a message or a file.
    pub nesting: u64,
    /// Per graph.
    pub vertices: u64,
    /// Per graph; a file's repeated edges count each time.
    pub edges: u64,
    /// A file's size once decompressed.
    pub unpacked_bytes: u64,
    /// Estimated memory of all graphs.
    pub store_bytes: u64,
    /// The part of that which is already taken.
    pub used_bytes: u64,
    pub solves_in_flight: u64,
}

/// The limits on memory shrink to suit the machine, so that a request that cannot fit is refused
/// before an allocation fails and ends the process.
impl Default for Limits {
    fn default() -> Self {
        static MEMORY: LazyLock<u64> = LazyLock::new(usable_memory);
        Limits {
            message_bytes: (*MEMORY / 16).min(512 << 20),
            nesting: 100,
            vertices: 200_000_000,
            edges: 1_000_000_000,
            unpacked_bytes: (*MEMORY / 2).min(8 << 30),
            store_bytes: *MEMORY / 2,
            used_bytes: 0,
            solves_in_flight: 256,
        }
    }
}

/// The least of physical memory, the control group's share, and what the process may map.
fn usable_memory() -> u64 {
    let mut system = System::new();
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let physical = Some(system.total_memory()).filter(|&bytes| bytes > 0);
    let caps = [control_group_memory(), mappable_memory()].into_iter().flatten();
    caps.fold(physical.unwrap_or(ASSUMED_MEMORY), u64::min)
}

/// For a system that does not tell.
const ASSUMED_MEMORY: u64 = 16 << 30;

#[cfg(unix)]
fn mappable_memory() -> Option<u64> {
    let caps = [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(|resource| {
        let mut cap = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `cap` is a valid place to write to.
        let known = unsafe { libc::getrlimit(resource, &mut cap) } == 0;
        // Stacks, arenas and the unused ends of vectors take addresses too.
        known.then_some((cap.rlim_cur as f64 * 0.625) as u64)
    });
    caps.min()
}

#[cfg(not(unix))]
fn mappable_memory() -> Option<u64> {
    None
}

/// The tightest cap on this process's control group or one above it, in either version of cgroups.
fn control_group_memory() -> Option<u64> {
    let groups = std::fs::read_to_string("/proc/self/cgroup").ok()?;
    let caps = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let cap = |group: &std::path::Path| {
            let path = format!("{mount}{}/{file}", group.display());
            std::fs::read_to_string(path).ok()?.trim().parse::<u64>().ok()
        };
        std::path::Path::new(group).ancestors().filter_map(cap).min()
    });
    caps.min()
}

/// A request that would pass one of the [`Limits`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{what} is over the limit of {allowed}; {}", advice(flag))]
pub struct LimitExceeded {
    pub what: &'static str,
    pub allowed: u64,
    /// The one that raises the limit, or empty if none can.
    pub flag: &'static str,
}

fn advice(flag: &str) -> String {
    match flag {
        "" => "no flag raises that, so use a smaller graph".into(),
        _ => format!("start nearopt with a larger {flag} to allow it"),
    }
}

impl Limits {
    /// The limits that are left when another `bytes` of the store are taken.
    pub fn beside(&self, bytes: u64) -> Limits {
        Limits { used_bytes: self.used_bytes.saturating_add(bytes), ..*self }
    }

    /// Whether a graph of this size may be held.
    pub fn admit(&self, vertices: u64, edges: u64) -> Result<(), LimitExceeded> {
        // Vertices and adjacency offsets are 32 bits wide, whatever the flags say.
        let checks = [
            (vertices, 1 << 30, "the number of vertices", ""),
            (edges, 2_000_000_000, "the number of edges", ""),
            (vertices, self.vertices, "the number of vertices", "--max-vertices"),
            (edges, self.edges, "the number of edges", "--max-edges"),
            (
                graph_bytes(vertices, edges).saturating_add(self.used_bytes),
                self.store_bytes,
                "the memory of all graphs, in bytes,",
                "--max-store-bytes",
            ),
        ];
        match checks.into_iter().find(|&(asked, allowed, ..)| asked > allowed) {
            Some((_, allowed, what, flag)) => Err(LimitExceeded { what, allowed, flag }),
            None => Ok(()),
        }
    }
}

/// Roughly what a stored graph takes: its editable form and one snapshot, but for the text of its names.
pub fn graph_bytes(vertices: u64, edges: u64) -> u64 {
    vertices.saturating_mul(160).saturating_add(edges.saturating_mul(64))
}
