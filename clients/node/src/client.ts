import { spawn, type ChildProcessByStdio } from "node:child_process";
import { once } from "node:events";
import type { Readable, Writable } from "node:stream";
import {
  CancellationReceiverStrategy,
  CancellationSenderStrategy,
  CancellationToken,
  createMessageConnection,
  ErrorCodes,
  ProgressType,
  ResponseError,
  type MessageConnection,
} from "vscode-jsonrpc/node";
import { Mirror, type Solved } from "./mirror.js";
import type { Answer, ErrorData, Problem, ProgressReport, Requests, Warning } from "./protocol.js";

export type * from "./protocol.js";
export type { Solved };

export interface RequestOptions<P extends Problem = Problem> {
  /** Cancels the request, which then rejects with the code -32800. VS Code's tokens fit. */
  token?: CancellationToken;
  /** Ends a solve, an analysis or a certificate early, which then resolves with its best. */
  finish?: CancellationToken;
  onProgress?: (report: ProgressReport) => void;
  /** For `graph/solve`: is called with each better solution on the way. */
  onSolution?: (answer: Solved<P>) => void;
}

export interface Watch {
  /** Ends the watch. No callback runs after this is called. */
  dispose(): Promise<void>;
}

type DaemonProcess = ChildProcessByStdio<Writable, Readable, null>;
type Target = { graph: string; problem: Problem };
type Failure = { error: { code: number; message: string; data?: ErrorData } };
type WorkDone = ProgressReport | { kind: "begin" | "end" };
type Listener = (update: Answer | ResponseError<ErrorData>) => void;

const MILLISECONDS_TO_EXIT = 3000;

/** A running `nearopt serve`. */
export class Daemon {
  private readonly connection: MessageConnection;
  private readonly listeners = new Map<string, Listener>();
  private readonly ended: Promise<void>;
  private whyEnded?: ResponseError<ErrorData>;
  private progressTokens = 0;
  private lastRequestId: unknown;

  /** Is called with each warning of a load, edit or export. By default Node prints it. */
  onWarning = ({ kind, message }: Warning): void =>
    process.emitWarning(message, { type: "NearoptWarning", code: kind });

  /** Starts `binary`, which by default is `NEAROPT_BIN`, or else `nearopt` on the `PATH`. */
  static async start(binary = process.env.NEAROPT_BIN || "nearopt", args: string[] = []) {
    // A separate process group keeps the terminal's Ctrl-C from the daemon.
    const detached = process.platform !== "win32";
    const child = spawn(binary, ["serve", ...args], {
      stdio: ["pipe", "pipe", "inherit"],
      detached,
    });
    await once(child, "spawn").catch((cause: unknown) => {
      throw noDaemon(`cannot start ${binary} (${cause}); put it on PATH, or set NEAROPT_BIN`);
    });
    const daemon = new Daemon(child);
    await daemon.send("initialize", { processId: process.pid });
    return daemon;
  }

  private constructor(private readonly child: DaemonProcess) {
    // This hook is the only place where the library shows a request's id, which a finish needs.
    const sender: CancellationSenderStrategy = {
      ...CancellationSenderStrategy.Message,
      enableCancellation: ({ id }) => (this.lastRequestId = id),
    };
    const cancellationStrategy = { sender, receiver: CancellationReceiverStrategy.Message };
    const connection = (this.connection = createMessageConnection(
      child.stdout,
      child.stdin,
      undefined,
      { cancellationStrategy },
    ));
    connection.onNotification("solution/changed", (update: Target & Answer) =>
      this.listeners.get(keyOf(update))?.(update),
    );
    connection.onNotification("solution/failed", ({ error, ...target }: Target & Failure) =>
      this.listeners.get(keyOf(target))?.(new ResponseError(error.code, error.message, error.data)),
    );
    connection.onNotification("watch/ended", (target: Target & { reason: string }) => {
      const listener = this.listeners.get(keyOf(target));
      this.listeners.delete(keyOf(target));
      const message = `the watch has ended, as its graph was ${target.reason}`;
      listener?.(new ResponseError(-32803, message, { kind: target.reason }));
    });
    connection.listen();
    this.ended = once(child, "close").then(([status, signal]) => {
      const listeners = this.whyEnded ? [] : [...this.listeners.values()];
      this.whyEnded ??= noDaemon(`the daemon ended with ${signal ?? status}; start another`);
      // This rejects every request in flight.
      connection.dispose();
      for (const listener of listeners) listener(this.whyEnded);
    });
  }

  /** The daemon's process id. */
  get pid(): number | undefined {
    return this.child.pid;
  }

  /** Sends a request. A refusal rejects with a `ResponseError<ErrorData>`. */
  async request<M extends keyof Requests, P extends Problem = Problem>(
    method: M,
    params: Requests<P>[M]["params"] & { problem?: P },
    { token, finish, onProgress, onSolution }: RequestOptions<P> = {},
  ): Promise<Requests<P>[M]["result"]> {
    if (this.whyEnded) throw this.whyEnded;
    const subscriptions: { dispose(): void }[] = [];
    const tokens: Record<string, number> = {};
    const listen = <V>(name: string, handler: (value: V) => void) => {
      tokens[name] = ++this.progressTokens;
      subscriptions.push(
        this.connection.onProgress(new ProgressType<V>(), this.progressTokens, handler),
      );
    };
    if (onProgress)
      listen<WorkDone>("workDoneToken", (value) => value.kind === "report" && onProgress(value));
    const mirror = new Mirror<P>();
    if (onSolution)
      listen<Answer<P>>("partialResultToken", (answer) => onSolution(mirror.take(answer)));
    const response = this.send<Requests<P>[M]["result"]>(method, { ...params, ...tokens }, token);
    const id = this.lastRequestId;
    // This fails only if the daemon is gone, which rejects the request too.
    const finishNow = () => void this.send("$/finishRequest", { id }).catch(() => {});
    if (finish) subscriptions.push(finish.onCancellationRequested(finishNow));
    try {
      return await response;
    } finally {
      for (const subscription of subscriptions) subscription.dispose();
    }
  }

  /**
   * Calls `onChange` with the solution now, and again as edits change it. `onError` is called
   * when the problem becomes `infeasible`, and when the graph or the daemon is lost.
   */
  async watch<P extends Problem>(
    params: Requests<P>["graph/watch"]["params"],
    onChange: (answer: Solved<P>) => void,
    onError: (error: ResponseError<ErrorData>) => void = console.error,
  ): Promise<Watch> {
    const key = keyOf(params);
    if (this.listeners.has(key))
      throw new Error(`${key} is watched already; dispose of that first`);
    const mirror = new Mirror<P>();
    const listener: Listener = (update) =>
      update instanceof ResponseError
        ? onError(update)
        : onChange(mirror.take(update as Answer<P>));
    const dispose = async () => {
      if (this.listeners.get(key) !== listener) return;
      this.listeners.delete(key);
      // This fails only if the graph or the daemon is gone, which has ended the watch too.
      await this.send("graph/unwatch", { graph: params.graph, problem: params.problem }).catch(
        () => {},
      );
    };
    // Whatever comes before the response is from an earlier watch.
    this.listeners.set(key, () => {});
    const first = await this.send<Answer<P>>("graph/watch", params).catch((error: unknown) => {
      this.listeners.delete(key);
      throw error;
    });
    this.listeners.set(key, listener);
    try {
      listener(first);
    } catch (error) {
      await dispose();
      throw error;
    }
    return { dispose };
  }

  /** Ends the daemon and waits for it. Suits an extension's `context.subscriptions`. */
  async dispose(): Promise<void> {
    const overdue = setTimeout(() => this.child.kill("SIGKILL"), MILLISECONDS_TO_EXIT);
    if (!this.whyEnded) {
      const lastRequests = [this.send("shutdown", {}), this.send("exit", {})];
      this.whyEnded = noDaemon("the daemon has been disposed of; start another");
      await Promise.allSettled(lastRequests);
    }
    await this.ended;
    clearTimeout(overdue);
  }

  private async send<R>(
    method: string,
    params: object,
    token = CancellationToken.None,
  ): Promise<R> {
    if (this.whyEnded) throw this.whyEnded;
    let result: R;
    try {
      result = await this.connection.sendRequest<R>(method, params, token);
    } catch (error) {
      // After a broken pipe, wait for the process to end: its status makes a better message.
      if (this.child.stdin.writable && this.child.stdout.readable) throw error;
      await this.ended;
      throw this.whyEnded;
    }
    const warnings = (result as { warnings?: Warning[] } | null)?.warnings ?? [];
    for (const warning of warnings) this.onWarning(warning);
    return result;
  }
}

function noDaemon(message: string): ResponseError<ErrorData> {
  return new ResponseError(ErrorCodes.ConnectionInactive, message, { kind: "noDaemon" });
}

function keyOf({ graph, problem }: Target): string {
  return `${problem} of ${graph}`;
}
