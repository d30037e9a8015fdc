import { appendFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { cachePath, fingerprint } from '../cache.js';
import type { Findings } from '../report/findings.js';
import { kgsql } from '../systems/kgsql.js';
import { type Answer, areEqual } from './answer.js';
import type { Attempt, Contestant } from './contest.js';
import type { Task } from './task.js';

type Entry = [question: string, peer: string, answer: Answer];

/**
 * Checks answers across systems. Ours stands if a peer gives it too, and it is a fault if peers answer and none does.
 * The peers' answers are kept in the cache, so that a later run of kgsql alone is checked too.
 */
export class Referee {
  readonly #file: string;
  /** By question, then by peer. */
  readonly #known = new Map<string, Map<string, Answer>>();
  readonly #notes = new Tally();
  readonly #faults = new Tally();
  /** Stands for the updates so far, on which each answer depends. */
  #state = '';
  #confirmed = 0;
  #unchecked = 0;

  constructor(dataKey: string) {
    mkdirSync(cachePath('answers'), { recursive: true });
    this.#file = cachePath('answers', `${dataKey}.jsonl`);
    const lines = existsSync(this.#file) ? readFileSync(this.#file, 'utf8').split('\n') : [];
    for (const line of lines.filter(Boolean)) this.#remember(JSON.parse(line));
  }

  /** Takes each contestant's attempt at one task. Tasks must come in the order in which they ran. */
  async judge(task: Task, attempts: ReadonlyMap<Contestant, Attempt>): Promise<void> {
    const question = fingerprint(this.#state + task.text);
    let ours: Answer | undefined;
    for (const [{ system }, attempt] of attempts) {
      const remarks = system === kgsql ? this.#faults : this.#notes;
      if (attempt.kind === 'failed') remarks.add(`${system.title} failed (${attempt.reason})`, task);
      if (attempt.kind !== 'answered' || task.form === 'update') continue;
      const answer = await attempt.answer();
      if (system === kgsql) ours = answer;
      else this.#keep([question, system.title, answer]);
    }
    if (task.form === 'update') this.#state = question;
    if (!ours) return;

    const theirs = [...(this.#known.get(question) ?? [])];
    const differing = theirs.filter(([, answer]) => !areEqual(ours, answer)).map(([peer]) => peer);
    if (theirs.length === 0) this.#unchecked++;
    else if (differing.length > 0 && task.tiesBroken) await this.#judgeWithoutTies(task, task.tiesBroken, attempts);
    else if (differing.length < theirs.length) {
      this.#confirmed++;
      for (const peer of differing) this.#notes.add(`${peer} differs from kgsql and another peer`, task);
    } else if (task.disputed) this.#notes.add(`The answers differ, as ${task.disputed}`, task);
    else this.#faults.add(`kgsql differs from ${differing.join(' and ')}, and no peer agrees with it`, task);
  }

  remarks(): Required<Pick<Findings, 'notes' | 'faults'>> {
    const unchecked = this.#unchecked > 0 ? ` No peer has answered ${this.#unchecked} more.` : '';
    const checked = `A peer gives ${this.#confirmed} of kgsql's answers too.${unchecked}`;
    return { notes: [checked, ...this.#notes.lines()], faults: this.#faults.lines() };
  }

  async #judgeWithoutTies(
    { name, form }: Task,
    text: string,
    attempts: ReadonlyMap<Contestant, Attempt>,
  ): Promise<void> {
    const task = { name, form, text };
    const again = new Map<Contestant, Attempt>();
    for (const [contestant, { kind }] of attempts) {
      if (kind === 'answered') again.set(contestant, await contestant.attempt(task));
    }
    await this.judge(task, again);
  }

  #keep(entry: Entry): void {
    const [question, peer, answer] = entry;
    const earlier = this.#known.get(question)?.get(peer);
    if (earlier && areEqual(earlier, answer)) return;
    this.#remember(entry);
    appendFileSync(this.#file, `${JSON.stringify(entry)}\n`);
  }

  #remember([question, peer, answer]: Entry): void {
    this.#known.set(question, (this.#known.get(question) ?? new Map()).set(peer, answer));
  }
}

/** Gathers the tasks that each remark was made about. */
class Tally {
  readonly #names = new Map<string, Set<string>>();

  add(remark: string, { name }: Task): void {
    this.#names.set(remark, (this.#names.get(remark) ?? new Set<string>()).add(name));
  }

  lines(): string[] {
    return [...this.#names].map(([remark, names]) => `${remark}: ${[...names].join(', ')}.`);
  }
}
