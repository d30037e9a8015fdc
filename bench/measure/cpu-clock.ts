import { readdirSync, readFileSync } from 'node:fs';

/** The unit of a process's user time and of its system time, each of which is rounded down to it. */
const TICK_MS = 10;

/**
 * Gives a function that tells a Linux process's milliseconds of CPU time since this call. Its threads' times are exact,
 * but go when a thread ends. Its own time has those too, but is coarse. So each is a lower bound, and the greater counts.
 */
export function startCpuClock(folder: string): () => number {
  const [threadsBefore, before] = [threadTimes(folder), processTime(folder)];
  return () => {
    let ofThreads = 0;
    for (const [id, time] of threadTimes(folder)) ofThreads += time - (threadsBefore.get(id) ?? 0);
    return Math.max(ofThreads, processTime(folder) - before - 2 * TICK_MS);
  };
}

function processTime(folder: string): number {
  const [user, system] = readFileSync(`${folder}/stat`, 'utf8').split(') ')[1].split(' ').slice(11);
  return TICK_MS * (Number(user) + Number(system));
}

function threadTimes(folder: string): Map<string, number> {
  const times = new Map<string, number>();
  for (const id of readdirSync(`${folder}/task`)) {
    try {
      times.set(id, Number.parseInt(readFileSync(`${folder}/task/${id}/schedstat`, 'utf8'), 10) / 1e6);
    } catch {
      // The thread has ended since it was listed.
    }
  }
  return times;
}
