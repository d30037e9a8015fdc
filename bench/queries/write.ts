import { PROLOGUE } from '../data/graph.js';
import { formPost, type Post } from '../measure/http.js';

export const COUNT_WRITTEN = 'SELECT (COUNT(*) AS ?n) { ?person :visited ?place }';

/** Adds one new statement about a person who is already there, each time far from the last. */
export function writePost(url: string, serial: number, people: number): Post {
  const update = `INSERT DATA { :person${(serial * 7919) % people} :visited :place${serial} }`;
  return formPost(`${url}/sparql`, { update: PROLOGUE + update });
}
