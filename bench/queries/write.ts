import { PROLOGUE } from '../data/graph.js';
import { formPost, graphqlPost, type Post } from '../measure/http.js';

export const COUNT_WRITTEN = 'SELECT (COUNT(*) AS ?n) { ?person :visited ?place }';

/** Adds one new statement about a person who is already there, each time far from the last. */
export function writePost(url: string, serial: number, people: number): Post {
  const update = `INSERT DATA { :person${(serial * 7919) % people} :visited :place${serial} }`;
  return formPost(`${url}/sparql`, { update: PROLOGUE + update });
}

/** Replaces the value of one statement, each time of a person far from the last. */
export function changePost(url: string, serial: number, people: number): Post {
  const person = `:person${(serial * 7919) % people}`;
  const update = `DELETE { ${person} :age ?old } INSERT { ${person} :age ?new } WHERE { ${person} :age ?old BIND(?old + 1 AS ?new) }`;
  return formPost(`${url}/sparql`, { update: PROLOGUE + update });
}

/** In turn an insertion, a replacement, a change in place and a deletion, of what the queries ask about. */
export function smallCommit(url: string, serial: number, people: number): Post {
  const person = `:person${(serial * 7919) % people}`;
  if (serial % 4 === 1) return changePost(url, serial, people);
  const command = [
    `INSERT DATA { ${person} :knows :newcomer${serial} }`,
    '',
    `INSERT { ${person} [?e :livesIn] :elsewhere${serial} } WHERE { ${person} [?e :livesIn] ?city }`,
    `DELETE ?e WHERE { SELECT ?e { ${person} [?e :knows] ?friend } LIMIT 1 }`,
  ][serial % 4];
  return graphqlPost(url, 'mutation($command: String!) { kgsql(query: $command) { inserted } }', {
    command: PROLOGUE + command,
  });
}
