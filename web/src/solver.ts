// The page's side of the worker.

import type { Table } from "photism";

import type { Call } from "./call";
import type { Packed, Reply } from "./worker";

/** Work that is out of date may go on for this long, in ms. Mostly it ends sooner than a new worker would start. */
const PATIENCE = 1000;

export function unpack({ names, values }: Packed): Table {
  const rows = values.length / names.length;
  return Object.fromEntries(names.map((name, i) => [name, values.subarray(i * rows, (i + 1) * rows)]));
}

export class Solver {
  private worker?: Worker;
  private finish?: (reply: Reply | undefined) => void;
  private hasAnswered = false;
  private timer?: number;

  /** The call's tables, or `undefined` if it was abandoned. Only one request may be under way. */
  solve(call: Call): Promise<Reply | undefined> {
    this.worker ??= this.start();
    this.worker.postMessage(call);
    return new Promise((resolve) => {
      this.finish = (reply) => {
        window.clearTimeout(this.timer);
        this.finish = this.timer = undefined;
        resolve(reply);
      };
    });
  }

  /** Ends the request that is under way, unless it is done soon. A worker that is still loading is left to load. */
  abandon(): void {
    if (this.finish && this.hasAnswered) this.timer ??= window.setTimeout(() => this.stop(undefined), PATIENCE);
  }

  private stop(reply: Reply | undefined): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.hasAnswered = false;
    this.finish?.(reply);
  }

  private start(): Worker {
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      this.hasAnswered = true;
      this.finish?.(data);
    };
    worker.onerror = () =>
      this.stop({ error: "the model did not load. Check the connection, and load the page again" });
    return worker;
  }
}
