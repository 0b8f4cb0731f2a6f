// How long a client waits, and how a wait is cut short.

/** In milliseconds. What a client believes depends on none of these. */
export const patience = {
  exchange: 30_000,
  /** An exchange gets a millisecond more for so many bytes. */
  bytesPerMillisecond: 8,
  /** For the slowest servers, once the others have answered. */
  grace: 1000,
  /** A response that takes longer to read buys the page ten times as long a rest from its server. */
  reading: 250,
  firstPause: 25,
  longestPause: 2000,
  /** Before an envelope without a verdict is posted again. It doubles each time. */
  resending: 10_000,
  whole: 60_000,
} as const;

const followers = new WeakMap<AbortSignal, Set<() => void>>();

/** Gives a way to stop following. All share one listener, since Node.js warns of more than ten. */
function follow(signal: AbortSignal, act: () => void): () => void {
  const acts = followers.get(signal) ?? new Set();
  if (!followers.has(signal)) signal.addEventListener("abort", () => acts.forEach((one) => one()));
  followers.set(signal, acts.add(act));
  return () => acts.delete(act);
}

/** Ends early, and without an error, if the signal comes. */
export function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      unfollow();
      resolve();
    };
    // A timer cannot be set for longer than 24 days.
    const timer = milliseconds < 2 ** 31 ? setTimeout(wake, milliseconds) : undefined;
    const unfollow = follow(signal, wake);
    if (signal.aborted) wake();
  });
}

/** Runs `work` with a controller that aborts with `outer`, after `limit`, or when `work` is over. */
export async function within<T>(
  outer: AbortSignal | undefined,
  limit: number,
  work: (inner: AbortController) => Promise<T>,
): Promise<T> {
  const inner = new AbortController();
  const abort = (): void => inner.abort();
  if (outer?.aborted) abort();
  const unfollow = outer && follow(outer, abort);
  void sleep(limit, inner.signal).then(abort);
  try {
    return await work(inner);
  } finally {
    unfollow?.();
    abort();
  }
}

/** Lets calls run one at a time, in the order in which they came. */
export class Queue {
  private last = Promise.resolve();

  /** As `within`. If the wait for its turn is cut short, `work` is given an aborted controller. */
  run<T>(
    outer: AbortSignal | undefined,
    limit: number,
    work: (inner: AbortController) => Promise<T>,
  ): Promise<T> {
    const earlier = this.last;
    const result = within(outer, limit, async (inner) => {
      await Promise.race([earlier, sleep(Infinity, inner.signal)]);
      return work(inner);
    });
    this.last = Promise.allSettled([earlier, result]).then(() => undefined);
    return result;
  }
}
