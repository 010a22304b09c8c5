//! The table of problems. Code that handles problems in general reads a problem's [`Spec`] and does
//! not match on the [`Problem`].

use super::proof::reason::{Argument, Reason};
use super::{
    OptionName, Solution, SolveFn, assignment, clique, coloring, connected_cover, cover, packing,
};
use crate::classes::Class::{self, *};
use crate::engine::proof::prover::{Claim, Prover};
use crate::engine::{Guarantee, Objective, Sense, Shape};
use crate::graph::{Pin, PinGroup, Weight};

/// Declares [`Problem`], its list and its specs together, so that none can lack an entry.
macro_rules! problems {
    ($($(#[$doc:meta])* $variant:ident => $spec:expr,)*) => {
        /// An optimisation problem on a graph.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Problem {
            $($(#[$doc])* $variant,)*
        }

        impl Problem {
            /// Every problem.
            pub const ALL: &[Problem] = &[$(Problem::$variant),*];

            pub(crate) fn spec(self) -> &'static Spec {
                match self {
                    $(Problem::$variant => const { &$spec },)*
                }
            }
        }
    };
}

problems! {
    /// The lightest set of vertices that holds an end of every edge.
    VertexCover => VERTEX_COVER,
    /// The heaviest set of vertices of which no two are adjacent.
    IndependentSet => INDEPENDENT_SET,
    /// The smallest vertex cover that induces a connected graph.
    ConnectedVertexCover => CONNECTED_VERTEX_COVER,
    /// The fewest colours with which adjacent vertices all differ.
    Coloring => COLORING,
    /// The most triangles of which no two share a vertex.
    TrianglePacking => TRIANGLE_PACKING,
    /// The heaviest set of vertices that are all adjacent.
    Clique => CLIQUE,
    /// Given colours, the least weight left without one, or else the cheapest clashes.
    Assignment => ASSIGNMENT,
}

/// Everything that the rest of the program needs to know about a problem.
pub struct Spec {
    /// The name in the protocol.
    pub name: &'static str,
    /// What people call a solution, as the start of a sentence.
    pub title: &'static str,
    /// The short word for a solution, as in a picture's legend.
    pub noun: &'static str,
    /// The values of `--problem`. Help shows the first.
    pub spellings: &'static [&'static str],
    pub objective: Objective,
    pub shape: Shape,
    pub options: &'static [OptionName],
    /// Whether a solution holds an end of every edge, and so is a cover in PACE's format.
    pub is_vertex_cover: bool,
    /// The pin of a vertex whose self-loop must be covered.
    pub self_loop_pin: Option<&'static Pin>,
    /// The classes on which the problem is solved exactly in polynomial time, as structural
    /// rounding requires.
    pub rounding_classes: &'static [Class],
    /// For a class, the value that no member's optimum exceeds, if there is one. Deleting a vertex
    /// must lower the optimum by one at most, so that a higher optimum proves a distance.
    pub(super) max_optimum_in: &'static [(Class, Weight)],
    pub(super) solver: SolveFn,
    /// Pushes the steps that prove as much of the bound as it can, and returns that much.
    pub(super) prover: fn(&Claim, &Solution, &mut Prover) -> Weight,
    pub(super) explainer: fn(&Claim, &mut Prover) -> Reason,
}

const ALL_BUT_PLANAR: &[Class] = &[
    Cluster, Cocluster, Cograph, Forest, Bipartite, Chordal, Cochordal, Interval, Split, P3k1Free,
];

const VERTEX_COVER: Spec = Spec {
    name: "vertexCover",
    title: "Vertex cover",
    noun: "cover",
    spellings: &["vertex-cover", "vertexCover"],
    objective: Objective {
        sense: Sense::Minimize,
        is_weighted: true,
        max_change_by_edit: 1,
        guarantees: &[
            Guarantee::opt_plus(2, Cograph),
            Guarantee::opt_plus(4, Interval),
            Guarantee::opt_plus(1, Cluster),
            Guarantee::opt_plus(1, Cocluster),
            Guarantee::opt_plus(1, Forest),
            Guarantee { ratio_halves: 3, ..Guarantee::opt_plus(1, Chordal) },
            Guarantee::opt_plus(1, Split),
        ],
    },
    shape: Shape::Vertices,
    options: &[],
    is_vertex_cover: true,
    self_loop_pin: Some(&Pin::In),
    rounding_classes: ALL_BUT_PLANAR,
    max_optimum_in: &[],
    solver: cover::solve,
    prover: cover::proof::prove,
    explainer: cover::reason::explain,
};

const INDEPENDENT_SET: Spec = Spec {
    name: "independentSet",
    title: "Independent set",
    noun: "independent set",
    spellings: &["independent-set", "independentSet"],
    objective: Objective {
        sense: Sense::Maximize,
        // Taking the complement of a cover keeps an additive error, but not chordal graphs' ratio.
        guarantees: &[
            Guarantee::opt_minus(2, Cograph),
            Guarantee::opt_minus(4, Interval),
            Guarantee::opt_minus(1, Cluster),
            Guarantee::opt_minus(1, Cocluster),
            Guarantee::opt_minus(1, Forest),
            Guarantee::opt_minus(1, Split),
        ],
        ..VERTEX_COVER.objective
    },
    is_vertex_cover: false,
    self_loop_pin: Some(&Pin::Out),
    ..VERTEX_COVER
};

const CONNECTED_VERTEX_COVER: Spec = Spec {
    name: "connectedVertexCover",
    title: "Connected vertex cover",
    noun: "cover",
    spellings: &["connected-vertex-cover", "connectedVertexCover"],
    objective: Objective {
        sense: Sense::Minimize,
        is_weighted: false,
        // Removing a bridge can spare the cover both of its ends.
        max_change_by_edit: 2,
        guarantees: &[Guarantee::opt_plus(1, Split)],
    },
    shape: Shape::Vertices,
    options: &[OptionName::PerComponent],
    is_vertex_cover: true,
    self_loop_pin: Some(&Pin::In),
    rounding_classes: &[
        Cluster, Cocluster, Cograph, Forest, Chordal, Cochordal, Interval, Split, P3k1Free,
    ],
    max_optimum_in: &[],
    solver: connected_cover::solve,
    prover: connected_cover::proof::prove,
    explainer: connected_cover::proof::explain,
};

const COLORING: Spec = Spec {
    name: "coloring",
    title: "Colouring",
    noun: "colouring",
    spellings: &["coloring", "colouring"],
    objective: Objective {
        sense: Sense::Minimize,
        is_weighted: false,
        max_change_by_edit: 1,
        guarantees: &[
            Guarantee { ratio_halves: 0, constant: 2, ..Guarantee::opt_plus(1, Bipartite) },
            Guarantee { ratio_halves: 0, constant: 4, ..Guarantee::opt_plus(1, Planar) },
            Guarantee::opt_plus(1, Chordal),
            Guarantee::opt_plus(1, Cograph),
            Guarantee { ratio_halves: 4, constant: -1, ..Guarantee::opt_plus(1, Cochordal) },
            Guarantee::opt_plus(1, P3k1Free),
        ],
    },
    shape: Shape::Colors,
    options: &[OptionName::MaxColors, OptionName::Capacity, OptionName::Balance],
    is_vertex_cover: false,
    self_loop_pin: None,
    rounding_classes: ALL_BUT_PLANAR,
    max_optimum_in: &[(Bipartite, 2), (Planar, 4)],
    solver: assignment::solve_coloring,
    prover: coloring::proof::prove,
    explainer: coloring::proof::reason::explain,
};

const TRIANGLE_PACKING: Spec = Spec {
    name: "trianglePacking",
    title: "Triangle packing",
    noun: "packing",
    spellings: &["triangle-packing", "trianglePacking"],
    objective: Objective {
        sense: Sense::Maximize,
        is_weighted: false,
        max_change_by_edit: 1,
        guarantees: &[Guarantee::opt_minus(1, Cluster), Guarantee::opt_minus(1, Cocluster)],
    },
    shape: Shape::Triangles,
    options: &[],
    is_vertex_cover: false,
    self_loop_pin: None,
    rounding_classes: &[Cluster, Cocluster, Cograph, Forest, Bipartite, Split],
    max_optimum_in: &[],
    solver: packing::solve,
    prover: packing::proof::prove,
    explainer: packing::reason::explain,
};

const CLIQUE: Spec = Spec {
    name: "clique",
    title: "Clique",
    noun: "clique",
    spellings: &["clique"],
    objective: Objective {
        // Those of independent set, for the classes that complementing keeps or swaps.
        guarantees: &[
            Guarantee::opt_minus(2, Cograph),
            Guarantee::opt_minus(1, Cluster),
            Guarantee::opt_minus(1, Cocluster),
            Guarantee::opt_minus(1, Split),
        ],
        ..INDEPENDENT_SET.objective
    },
    self_loop_pin: None,
    rounding_classes: &[
        Cluster, Cocluster, Cograph, Forest, Bipartite, Chordal, Interval, Split, Planar,
    ],
    solver: clique::solve,
    prover: clique::proof::prove,
    explainer: clique::reason::explain,
    ..INDEPENDENT_SET
};

const ASSIGNMENT: Spec = Spec {
    name: "assignment",
    title: "Assignment",
    noun: "assignment",
    spellings: &["assignment"],
    objective: Objective { is_weighted: true, guarantees: &[], ..COLORING.objective },
    options: &[OptionName::Colors, OptionName::Capacity, OptionName::Balance, OptionName::Overflow],
    rounding_classes: &[],
    max_optimum_in: &[],
    solver: assignment::solve,
    // All its evidence depends on the options, and comes from `assignment::proof`.
    prover: |_, _, _| 0,
    explainer: |_, _| Reason {
        argument: Argument::Clique,
        bound: 0,
        vertices: Vec::new(),
        groups: Vec::new(),
    },
    ..COLORING
};

impl Problem {
    /// The name in the protocol, such as `vertexCover`.
    pub fn name(self) -> &'static str {
        self.spec().name
    }

    /// Whether a larger value is better.
    pub fn maximizes(self) -> bool {
        self.objective().maximizes()
    }

    /// Whether value and bound are sums of vertex weights, rather than counts.
    pub fn is_weighted(self) -> bool {
        self.objective().is_weighted
    }

    #[cfg(feature = "internals")]
    #[doc(hidden)]
    pub fn shape(self) -> Shape {
        self.spec().shape
    }

    /// Whether a solution may leave a vertex with no colour.
    pub(crate) fn may_omit(self) -> bool {
        self.spec().options.contains(&OptionName::Overflow)
    }

    pub(crate) fn objective(self) -> &'static Objective {
        &self.spec().objective
    }

    pub(crate) fn guarantees(self, equal_weights: bool) -> impl Iterator<Item = Guarantee> {
        self.objective().guarantees(equal_weights)
    }

    pub(crate) fn guarantee(self, class: Class, equal_weights: bool) -> Option<Guarantee> {
        self.guarantees(equal_weights).find(|guarantee| guarantee.class == class)
    }
}

impl From<Problem> for PinGroup {
    fn from(problem: Problem) -> Self {
        PinGroup(problem as u8)
    }
}
