import assert from "node:assert/strict";
import { EventEmitter, once } from "node:events";
import { test, type TestContext } from "node:test";
import { CancellationTokenSource } from "vscode-jsonrpc";
import { Daemon, type Change, type Id, type Problem, type Solved } from "../src/client.js";

const endless = { graph: "g", problem: "coloring", timeLimitMs: 600_000 } as const;
const options = { timeout: 60_000 };

function seeded(seed: number): (below: number) => number {
  return (below) => (seed = (seed * 48271) % 2147483647) % below;
}

/** A graph whose chromatic number no solver will prove. */
function hardEdges(): [Id, Id][] {
  const random = seeded(1);
  return Array.from({ length: 40_000 }, () => [random(400), random(400)]);
}

async function start(context: TestContext, edges: [Id, Id][]): Promise<Daemon> {
  const daemon = await Daemon.start();
  context.after(() => daemon.dispose());
  await daemon.request("graph/load", { graph: "g", edges });
  return daemon;
}

function isKind(kind: string) {
  return (error: { data?: { kind?: string } }) => error.data?.kind === kind;
}

test(
  "a token cancels a solve after its progress, and the daemon goes on",
  options,
  async (context) => {
    const edges = hardEdges();
    const daemon = await start(context, edges);
    const source = new CancellationTokenSource();
    let reported = 0;
    const solve = daemon.request("graph/solve", endless, {
      token: source.token,
      onProgress({ best }) {
        if (best) source.cancel();
        reported = best ?? reported;
      },
    });
    await assert.rejects(solve, { code: -32800 });
    const { solution, bound } = await daemon.request("graph/solve", {
      ...endless,
      timeLimitMs: 200,
    });
    const colors = new Map(solution?.colors);
    assert.ok(edges.every(([u, v]) => u === v || colors.get(u) !== colors.get(v)));
    assert.ok(bound > 0 && reported >= bound);
  },
);

test("a token that is cancelled already stops its request", options, async (context) => {
  const daemon = await start(context, hardEdges());
  const source = new CancellationTokenSource();
  source.cancel();
  await assert.rejects(daemon.request("graph/solve", endless, source), { code: -32800 });
});

test("a refusal carries its kind", options, async (context) => {
  const daemon = await start(context, []);
  await assert.rejects(daemon.request("graph/info", { graph: "other" }), isKind("unknownGraph"));
  const watch = () => daemon.watch({ graph: "other", problem: "coloring" }, () => assert.fail());
  await assert.rejects(watch(), isKind("unknownGraph"));
  await assert.rejects(watch(), isKind("unknownGraph"));
  await assert.rejects(Daemon.start("./no-such-program"), isKind("noDaemon"));
});

for (const problem of ["vertexCover", "coloring", "trianglePacking"] satisfies Problem[]) {
  test(`a watch of ${problem} stays valid under edits`, options, async (context) => {
    const daemon = await start(context, []);
    const news = new EventEmitter();
    let latest!: Solved<Problem>;
    await daemon.watch({ graph: "g", problem }, (answer) => news.emit("change", (latest = answer)));
    const random = seeded(7);
    const edges = new Map<string, [Id, Id]>();
    for (let step = 0; step < 200; step++) {
      const [u, v] = [random(6), 6 + random(6)]
        .map((n) => (random(3) ? n : (n + 3) % 12))
        .sort() as [number, number];
      if (u === v) continue;
      const change: Change = { op: edges.delete(`${u} ${v}`) ? "removeEdge" : "addEdge", u, v };
      if (change.op === "addEdge") edges.set(`${u} ${v}`, [u, v]);
      const { version } = await daemon.request("graph/mutate", { graph: "g", changes: [change] });
      while (latest.version < version) await once(news, "change");
      assert.equal(checkedValue(latest, edges), latest.value);
    }
    assert.ok(latest.value > 1);
  });
}

function checkedValue({ solution }: Solved<Problem>, edges: Map<string, [Id, Id]>): number {
  if ("vertices" in solution) {
    for (const ends of edges.values())
      assert.ok(ends.some((end) => solution.vertices.includes(end)));
    return solution.vertices.length;
  }
  if ("colors" in solution) {
    const colors = new Map(solution.colors);
    for (const [u, v] of edges.values()) assert.notEqual(colors.get(u), colors.get(v));
    return new Set(colors.values()).size;
  }
  for (const [a, b, c] of solution.triangles.map((triangle) => [...triangle].sort())) {
    assert.ok([`${a} ${b}`, `${a} ${c}`, `${b} ${c}`].every((edge) => edges.has(edge)));
  }
  return new Set(solution.triangles.flat()).size / 3;
}

test(
  "a watch hears that it is infeasible, recovers, and ends with its graph",
  options,
  async (context) => {
    const daemon = await start(context, [[1, 2]]);
    const news = new EventEmitter();
    await daemon.watch(
      { graph: "g", problem: "connectedVertexCover" },
      ({ value }) => news.emit("news", value),
      (error) => news.emit("news", error.data?.kind),
    );
    const after = async (request: Promise<unknown>) =>
      (await Promise.all([once(news, "news"), request]))[0];
    const add = (u: Id, v: Id) =>
      daemon.request("graph/mutate", { graph: "g", changes: [{ op: "addEdge", u, v }] });
    assert.deepEqual(await after(add(3, 4)), ["infeasible"]);
    assert.deepEqual(await after(add(2, 3)), [2]);
    assert.deepEqual(await after(daemon.request("graph/drop", { graph: "g" })), ["dropped"]);
  },
);

test("a problem has one watch at a time", options, async (context) => {
  const daemon = await start(context, [[1, 2]]);
  const watch = () => daemon.watch({ graph: "g", problem: "coloring" }, () => {});
  const first = await watch();
  await assert.rejects(watch(), /watched already/);
  await first.dispose();
  assert.deepEqual((await daemon.request("graph/info", { graph: "g" })).watched, []);
  await watch();
});

test("a dead daemon rejects requests old and new, and tells watchers", options, async (context) => {
  const daemon = await start(context, hardEdges());
  const heard: unknown[] = [];
  await daemon.watch(
    { graph: "g", problem: "vertexCover" },
    () => {},
    (error) => heard.push(error.data?.kind),
  );
  const solve = daemon.request("graph/solve", endless);
  process.kill(daemon.pid ?? assert.fail(), "SIGKILL");
  await assert.rejects(solve, isKind("noDaemon"));
  await assert.rejects(daemon.request("graph/list", {}), /SIGKILL/);
  assert.deepEqual(heard, ["noDaemon"]);
});

test("dispose ends a daemon in mid-solve", options, async (context) => {
  const daemon = await start(context, hardEdges());
  const solve = assert.rejects(daemon.request("graph/solve", endless));
  await daemon.dispose();
  await solve;
  assert.throws(() => process.kill(daemon.pid ?? assert.fail(), 0), { code: "ESRCH" });
});

test("warnings are printed, or go to onWarning", options, async (context) => {
  const printed = once(process, "warning");
  const daemon = await start(context, [[1, 1]]);
  assert.equal((await printed)[0].code, "selfLoops");
  const kinds: string[] = [];
  daemon.onWarning = ({ kind }) => kinds.push(kind);
  await daemon.request("graph/load", { graph: "h", text: "a b\nb b\n" });
  assert.deepEqual(kinds, ["selfLoops"]);
});

test("a solve shows its solutions, and a token finishes it", options, async (context) => {
  const daemon = await start(context, hardEdges());
  const source = new CancellationTokenSource();
  const seen: Solved<"coloring">[] = [];
  const last = await daemon.request("graph/solve", endless, {
    finish: source.token,
    onSolution(answer) {
      seen.push(answer);
      setTimeout(() => source.cancel(), 500);
    },
  });
  assert.ok(seen.length > 0);
  for (const { solution, value } of seen) {
    const verdict = await daemon.request("graph/verify", {
      graph: "g",
      problem: "coloring",
      solution,
    });
    assert.ok(verdict.valid && verdict.value === value && last.value <= value);
  }
});
