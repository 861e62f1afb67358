import type { SearchOptions } from '../optimize/problem.ts';

const CLEAR_LINE = '\r\x1b[K';

/** Runs a job with one line of progress on a terminal, and none when standard error is piped. */
export async function withProgress<T>(job: (onProgress: SearchOptions['onProgress']) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return job(undefined);
  let shown = '';
  try {
    return await job((activity, done) => {
      const line = done > 0 ? `${activity}… ${Math.floor(done * 100)}%` : `${activity}…`;
      if (line !== shown) process.stderr.write(CLEAR_LINE + line);
      shown = line;
    });
  } finally {
    process.stderr.write(CLEAR_LINE);
  }
}
