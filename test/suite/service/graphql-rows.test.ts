import { expect, it } from 'vitest';
import { startService } from '../../support/service.js';
import { apiOf, times } from '../graphql/support.js';

it.each([2, 100, 3000])('gives the same %i rows by the route, in a stream of events, and in a host', async (count) => {
  const { engine, graphql, url } = await startService();
  const textOf = (n: number) => `"é" ${n}\n`;
  const values = times(count, (n) => `(${n} ${n % 2 ? JSON.stringify(textOf(n)) : 'UNDEF'})`);
  const variables = { text: `SELECT ?n ?__proto__ { VALUES (?n ?__proto__) { ${values} } }` };
  const query = 'query ($text: String!) { a: kgsql(query: $text) { terms variables rows } b: node(id: "a b") { id } }';

  const answer = await graphql(query, variables);
  const rows = Array.from({ length: count }, (_, n) => [n, n % 2 ? textOf(n) : null]);
  expect(answer.data.a.rows.map(Object.values)).toEqual(rows);
  expect(answer.data.a.terms.map((row: object) => Object.keys(row).length)).toEqual(rows.map((_, n) => 1 + (n % 2)));
  expect(answer.errors).toMatchObject([{ path: ['b'] }]);

  const expected = JSON.stringify(answer.data);
  expect(JSON.stringify((await apiOf(engine).send(query, variables)).data)).toBe(expected);
  const headers = { accept: 'text/event-stream', 'content-type': 'application/json' };
  const events = await fetch(`${url}/graphql`, { method: 'POST', headers, body: JSON.stringify({ query, variables }) });
  const [, event] = /^data: (.+)$/m.exec(await events.text())!;
  expect(JSON.stringify(JSON.parse(event).data)).toBe(expected);
});
