//! The released Rust API, with each item's exact signature and traits. A change that stops this file
//! compiling breaks users' programs. Add to it at each release, and take nothing away.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use nearopt::{
    CancelToken, Error, ErrorKind, Graph, Guarantee, Pin, Problem, Progress, Repair, Solution,
    SolveOptions, VertexId,
};
use petgraph::graph::{IndexType, NodeIndex};
use petgraph::visit::{IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Compiles only if each of the types has all of the traits.
macro_rules! implement {
    ($($type:ty),+ => $($traits:tt)+) => {
        const _: () = {
            const fn has_traits<T: $($traits)+>() {}
            $(has_traits::<$type>();)+
        };
    };
}

implement!(
    CancelToken, Error, ErrorKind, Graph, Guarantee, Pin, Problem, Progress, Repair, Solution,
    SolveOptions, VertexId => Clone + Debug + Send + Unpin + 'static
);
implement!(CancelToken, SolveOptions => Sync);
implement!(
    Error, ErrorKind, Guarantee, Pin, Problem, Progress, Repair, Solution, VertexId
    => Sync + UnwindSafe + RefUnwindSafe
);
implement!(CancelToken, Graph, Repair => Default);
implement!(ErrorKind, Guarantee, Problem, Progress, Repair => Copy + PartialEq);
implement!(ErrorKind, Guarantee, Pin, Repair => Eq);
implement!(Problem, VertexId => Hash + Ord);
implement!(Error => std::error::Error + From<std::io::Error>);
implement!(ErrorKind => Hash + Serialize + DeserializeOwned);
implement!(Solution => Serialize);
implement!(VertexId => Display + From<String> + for<'a> From<&'a str> + for<'a> From<&'a VertexId>);
implement!(VertexId => From<i32> + From<i64> + From<u32> + From<u64> + From<usize>);

const _: fn() -> ExitCode = nearopt::run;
const _: fn(&Error) -> ErrorKind = Error::kind;
const _: &[Problem] = Problem::ALL;
const _: [Pin; 2] = [Pin::In, Pin::Out];
const _: fn(u32) -> Pin = Pin::Color;
const _: fn(Arc<[u32]>) -> Pin = Pin::Avoid;
const _: [Repair; 3] = [Repair::Best, Repair::Quick, Repair::Stable];
const _: fn(&VertexId) -> Option<i64> = VertexId::as_integer;

const _: fn() -> Graph = Graph::new;
const _: [fn(&Graph) -> usize; 2] = [Graph::vertex_count, Graph::edge_count];
const _: fn(&Graph) -> &[String] = Graph::warnings;
const _: fn(&mut Graph, Problem) -> Result<Solution, Error> = Graph::solve;
const _: fn(&mut Graph, &SolveOptions) -> Result<Solution, Error> = Graph::solve_with;

const _: fn(Problem) -> SolveOptions = SolveOptions::new;
const _: fn(SolveOptions, Duration) -> SolveOptions = SolveOptions::time_limit;
const _: fn(SolveOptions, u64) -> SolveOptions = SolveOptions::seed;
const _: fn(SolveOptions, u32) -> SolveOptions = SolveOptions::threads;
const _: fn(SolveOptions, bool) -> SolveOptions = SolveOptions::fresh;
const _: fn(SolveOptions, Repair) -> SolveOptions = SolveOptions::repair;
const _: fn(SolveOptions, bool) -> SolveOptions = SolveOptions::per_component;
const _: fn(SolveOptions, &CancelToken) -> SolveOptions = SolveOptions::cancel_token;
const _: fn() -> CancelToken = CancelToken::new;
const _: fn(&CancelToken) = CancelToken::cancel;
const _: fn(Progress) -> [f64; 2] = |Progress { best, bound, .. }| [best, bound];

const _: [fn(&Solution) -> f64; 2] = [Solution::value, Solution::bound];
const _: fn(&Solution) -> bool = Solution::is_optimal;
const _: fn(&Solution) -> Option<f64> = Solution::rounding_error;
const _: fn(&Solution) -> Option<usize> = Solution::moved;
const _: fn(Guarantee<'_>) -> [&str; 2] = |Guarantee { class, formula, .. }| [class, formula];

// These are generic, so that a stricter bound on an argument is a break too.

fn _building<U, V, I, G, P, Ix>()
where
    U: Into<VertexId>,
    V: Into<VertexId>,
    I: IntoIterator<Item = (U, V)>,
    G: IntoNodeIdentifiers + IntoEdgeReferences + NodeIndexable,
    P: AsRef<Path>,
    Ix: IndexType,
{
    let _: fn(I) -> Result<Graph, Error> = Graph::from_edges::<U, V>;
    let _: fn(G) -> Result<Graph, Error> = Graph::from_petgraph::<G>;
    let _: fn(P) -> Result<Graph, Error> = Graph::read;
    let _: fn(NodeIndex<Ix>) -> VertexId = VertexId::from;
}

fn _editing<U: Into<VertexId>, V: Into<VertexId>>() {
    let _: fn(&mut Graph, U, V) -> Result<(), Error> = Graph::add_edge;
    let _: fn(&mut Graph, U, V) -> Result<(), Error> = Graph::remove_edge;
    let _: fn(&mut Graph, U) -> Result<(), Error> = Graph::add_vertex;
    let _: fn(&mut Graph, U) -> Result<(), Error> = Graph::remove_vertex;
    let _: fn(&mut Graph, U, f64) -> Result<(), Error> = Graph::set_weight;
    let _: fn(&mut Graph, Problem, U, Pin) -> Result<(), Error> = Graph::pin;
    let _: fn(&mut Graph, Problem, U) -> Result<(), Error> = Graph::unpin;
}

fn _reporting<F: Fn(Progress) + Send + Sync + 'static>() {
    let _: fn(SolveOptions, F) -> SolveOptions = SolveOptions::on_progress;
}

fn _listing(solution: &Solution) {
    fn yields<T>(_: impl Iterator<Item = T> + Send + Sync + Unpin) {}
    yields::<Guarantee>(solution.guarantees());
    yields::<VertexId>(solution.vertices());
    yields::<(VertexId, u32)>(solution.colors());
    yields::<[VertexId; 3]>(solution.triangles());
}

#[test]
fn the_problems_keep_their_order() {
    use Problem::*;
    let released = [VertexCover, IndependentSet, ConnectedVertexCover, Coloring, TrianglePacking];
    assert!(released.is_sorted() && Problem::ALL.starts_with(&released));
    assert_eq!(Repair::default(), Repair::Best);
}

#[test]
fn the_kinds_of_error_keep_their_names() {
    use ErrorKind::*;
    for (kind, name) in [
        (InvalidArgument, "invalidArgument"),
        (UnknownGraph, "unknownGraph"),
        (GraphExists, "graphExists"),
        (StaleVersion, "staleVersion"),
        (UnknownVertex, "unknownVertex"),
        (UnknownEdge, "unknownEdge"),
        (SelfLoop, "selfLoop"),
        (Parse, "parse"),
        (Io, "io"),
        (Forbidden, "forbidden"),
        (Infeasible, "infeasible"),
        (Unsupported, "unsupported"),
        (NotAModulator, "notAModulator"),
        (Limit, "limit"),
        (Cancelled, "cancelled"),
        (Internal, "internal"),
    ] {
        assert_eq!(serde_json::to_value(kind).unwrap(), name);
    }
    assert_eq!(Graph::read(PathBuf::from("no/such/file")).unwrap_err().kind(), Io);
}
