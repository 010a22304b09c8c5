// The daemon's methods as types. protocol/README.md says what they mean.

/** 7 and "7" are one vertex. Give an integer beyond 2^53 as a string. */
export type Id = string | number;

export type Problem = keyof Solutions;

export interface Solutions {
  vertexCover: { vertices: Id[] };
  independentSet: { vertices: Id[] };
  connectedVertexCover: { vertices: Id[] };
  coloring: { colors: [Id, number][] };
  trianglePacking: { triangles: [Id, Id, Id][] };
  clique: { vertices: Id[] };
  assignment: { colors: [Id, number][] };
}

/** A string is the name of one of an assignment's colours, and an integer a colour's number. */
export type Color = string | number;

/** An assignment's colours: how many, or their names, each perhaps with a capacity. */
export type Colors = number | (string | { name: string; capacity?: number })[];

/** What gives way if an assignment's colours do not suffice. */
export type Overflow = "omit" | "clash";

/** Each of these belongs to one or two problems. */
export type ProblemOptions = {
  perComponent?: boolean;
  maxColors?: number;
  colors?: Colors;
  capacity?: number;
  balance?: boolean;
  overflow?: Overflow;
};

/** A solution to start from or to verify. An assignment's may name its colours. */
export type Given<P extends Problem> = P extends "assignment"
  ? { colors: [Id, Color][] }
  : Solutions[P];

/** The fields of an assignment's pin. All that are given must hold. */
export interface Rules {
  color?: Color;
  only?: Color[];
  avoid?: Color[];
  with?: Id[];
  after?: Id[];
}

export type Class =
  | "cluster"
  | "cocluster"
  | "cograph"
  | "forest"
  | "bipartite"
  | "chordal"
  | "cochordal"
  | "interval"
  | "split"
  | "planar"
  | "p3k1Free";

export type Format =
  | "dimacs"
  | "pace"
  | "metis"
  | "mtx"
  | "edgelist"
  | "csv"
  | "tsv"
  | "graphml"
  | "gml"
  | "dot"
  | "pajek"
  | "nodelink"
  | "graph6"
  | "sparse6"
  | "xlsx"
  | "adjlist"
  | "gexf"
  | "sif"
  | "tgf"
  | "dl";

/** How the rows of a table or matrix describe a graph. */
export type Layout = "edges" | "adjacency" | "matrix" | "groups" | "memberships" | "tags";

export type Change =
  | { op: "addEdge" | "removeEdge"; u: Id; v: Id }
  | { op: "addEdge"; u: Id; v: Id; cost: number }
  | { op: "addMember" | "removeMember"; group: Id; id: Id }
  | { op: "removeGroup"; group: Id }
  | { op: "addVertex"; id: Id; weight?: number }
  | { op: "removeVertex"; id: Id }
  | { op: "setWeight"; id: Id; weight: number }
  | {
      op: "pin";
      problem: Exclude<Problem, "coloring" | "trianglePacking" | "assignment">;
      id: Id;
      in: boolean;
    }
  | { op: "pin"; problem: "trianglePacking"; id: Id; in: false }
  | { op: "pin"; problem: "coloring"; id: Id; color: number }
  | { op: "pin"; problem: "coloring"; id: Id; avoid: number[] }
  | ({ op: "pin"; problem: "assignment"; id: Id } & Rules)
  | { op: "unpin"; problem: Problem; id: Id };

/** How a solution follows edits: as well as a fresh one, with little work, or with few moves. */
export type Repair = "best" | "quick" | "stable";

/** An item of a solution's list: a vertex, a vertex with its colour, or a triangle. */
export type Entry = Id | [Id, number] | [Id, Id, Id];

export interface Guarantee {
  class: Class;
  ratio: number;
  factor: number;
  constant: number;
  formula: string;
}

/** Why no solution beats the bound. `bound` is how much of it these vertices show. */
export interface Reason {
  kind: string;
  message: string;
  vertices: Id[];
  bound: number;
  groups?: Id[][];
  shares?: number[];
  /** The graph's groups that make the edges which the argument needs. */
  sharedGroups?: Id[];
}

export interface Violation {
  kind: string;
  message: string;
  vertices: Id[];
  /** For a fault at an edge: the groups that hold both of its ends. */
  groups?: Id[];
  cost?: number;
}

export interface Answer<P extends Problem = Problem> {
  version: number;
  resultId: string;
  problem: P;
  value: number;
  /** The optimum lies between `value` and this. */
  bound: number;
  optimal: boolean;
  guarantees: Guarantee[];
  /** Present unless `delta` is. */
  solution?: Solutions[P];
  delta?: { removed: Entry[]; added: Entry[] };
  /** How many vertices have another colour, side or triangle than in the solution before. */
  moved?: number;
  /** For an assignment, or with `capacity` or `balance`: the weight of each colour. */
  loads?: number[];
  colorNames?: string[];
  omitted?: Id[];
  /** With `overflow: "clash"`: the edges within a colour, each with its cost. */
  clashes?: [Id, Id, number][];
  /** Present if the problem, as it was asked, ignores the weights. */
  note?: string;
  /** With `explain`. */
  reason?: Reason;
  outcome?: "found" | "impossible" | "notFound";
  modulator?: Id[];
  modulatorRatio?: number;
  rounding?: Rounding;
}

/** Present while weights are rounded. `maxError` limits the effect on values and bounds. */
export interface Rounding {
  decimals: number;
  maxError: number;
}

export interface ProgressReport {
  kind: "report";
  message: string;
  percentage?: number;
  best?: number;
  bound?: number;
}

/** The `data` of a `ResponseError`. */
export interface ErrorData {
  kind?: string;
  field?: string;
  index?: number;
  line?: number;
  path?: string;
  version?: number;
  vertex?: Id;
  /** The vertices that make a problem `infeasible`. */
  vertices?: Id[];
  obstruction?: Id[];
}

interface Size {
  version: number;
  vertices: number;
  edges: number;
}

/** Something that a request merged, dropped, rounded or guessed. */
export interface Warning {
  kind: string;
  message: string;
  count?: number;
}

interface Loaded extends Size {
  graph: string;
  format?: Format;
  vertexColumns?: number[];
  warnings: Warning[];
}

/** Each method's params and result. `P` ties the shape of a solution to its problem. */
export interface Requests<P extends Problem = Problem> {
  "graph/load": {
    params: {
      graph: string;
      replace?: boolean;
      edges?: [Id, Id][];
      vertices?: (Id | { id: Id; weight?: number })[];
      update?: boolean;
      groups?: Id[][] | Record<string, Id[]>;
      weighBy?: "groups";
      maxGroupSize?: number;
      edgeCost?: string;
      path?: string;
      text?: string;
      format?: Format;
      encoding?: string;
      delimiter?: string;
      header?: boolean;
      columns?: [string | number, string | number];
      nameAttribute?: string;
      weightAttribute?: string;
      weightsPath?: string;
      paths?: string[];
      verticesPath?: string;
      idColumn?: string | number;
      negativeWeights?: "refuse" | "exclude";
      graphIndex?: number;
      linksByPosition?: boolean;
      layout?: Layout;
      where?: string;
      sheet?: string | number;
      literalNames?: boolean;
      complement?: boolean;
      selfLoops?: "drop" | "refuse" | "cover";
    };
    result: Loaded;
  };
  "graph/mutate": {
    params: { graph: string; changes: Change[]; ifVersion?: number };
    result: Size & { warnings?: Warning[] };
  };
  "graph/solve": {
    params: ProblemOptions & {
      graph: string;
      problem: P;
      algorithm?: "auto" | "epa" | "structuralRounding" | "exact";
      class?: Class;
      modulator?: Id[];
      timeLimitMs?: number;
      seed?: number;
      fresh?: boolean;
      repair?: Repair;
      start?: Solutions[P] | Given<P>;
      previousResultId?: string;
      explain?: boolean;
      threads?: number;
      partialResultToken?: string | number;
    };
    result: Answer<P>;
  };
  "graph/watch": {
    params: ProblemOptions & {
      graph: string;
      problem: P;
      seed?: number;
      repair?: Repair;
      start?: Solutions[P] | Given<P>;
    };
    result: Answer<P>;
  };
  "graph/unwatch": { params: { graph: string; problem: P }; result: object };
  "graph/verify": {
    params: ProblemOptions & {
      graph: string;
      problem: P;
      solution: Solutions[P] | Given<P>;
    };
    result: {
      valid: boolean;
      value: number;
      rounding?: Rounding;
      violation?: Violation;
      violations: Violation[];
      violationCount: number;
    };
  };
  "graph/vertex": {
    params: ProblemOptions & {
      graph: string;
      id: Id;
      problem?: P;
    };
    result: {
      version: number;
      id: Id;
      weight: number;
      neighbors: Id[];
      groups: Id[];
      pin?: { in?: boolean } & ([P] extends [Exclude<P, "assignment">]
        ? { color?: number; avoid?: number[] }
        : Rules);
      color?: number;
      options?: { color: number; name?: string; blockedBy: Id[]; fits: boolean }[];
      chosen?: boolean;
      blockedBy?: Id[];
    };
  };
  "graph/pins": {
    params: { graph: string; problem?: P };
    result: { version: number; pins: Extract<Change, { op: "pin" }>[] };
  };
  "graph/certify": {
    params: ProblemOptions & {
      graph: string;
      problem: P;
      timeLimitMs?: number;
      path?: string;
    };
    result: {
      version: number;
      value: number;
      certifiedBound: number;
      guarantees: Guarantee[];
      /** Absent if written to `path`. Structions can make integers beyond 2^53, which only a file keeps. */
      certificate?: object;
    };
  };
  "graph/analyze": {
    params: { graph: string; classes?: Class[]; weighted?: boolean; timeLimitMs?: number };
    result: {
      version: number;
      rounding?: Rounding;
      classes: {
        class: Class;
        member: boolean | null;
        lower: number;
        upper: number;
        modulator: Id[];
        minimal: boolean;
        obstruction?: Id[];
      }[];
    };
  };
  "graph/export": {
    params: ProblemOptions & {
      graph: string;
      format: Format | "svg";
      path?: string;
      problem?: P;
      explain?: boolean;
      class?: Class;
    };
    result: { version: number; text?: string; warnings: Warning[] };
  };
  "graph/fork": { params: { graph: string; as: string; replace?: boolean }; result: Loaded };
  "graph/revert": { params: { graph: string; to: string }; result: Size };
  "graph/save": { params: { graph: string; path: string }; result: Size };
  "graph/info": {
    params: { graph: string };
    result: Size & {
      graph: string;
      weighted: boolean;
      totalWeight: number;
      rounding?: Rounding;
      watched: Problem[];
      pins?: number;
      groups?: number;
    };
  };
  "graph/list": { params: object; result: { graphs: (Size & { graph: string })[] } };
  "graph/drop": { params: { graph: string }; result: object };
}
