import { Parser } from 'n3';
import { expect } from 'vitest';
import { iri } from '../../../core/terms/term.js';
import { type RawAnswer, rawRequest } from '../../support/http.js';
import { expectSameRows } from '../../support/same-rows.js';
import { startService } from '../../support/service.js';
import { itPassesEach } from '../../support/w3c/exceptions.js';
import { readStatements } from '../../support/w3c/graphs.js';
import { describeW3c, findTests, type ManifestNode, type W3cTest } from '../../support/w3c/manifest.js';

const STATUSES = { OK: /200/, Created: /201/, NoContent: /204/, NotFound: /404/ };
const MEDIA_TYPES = { boolean: /sparql-results/, tabular: /sparql-results/, RDF: /text\/turtle/ };

function headersOf(message: ManifestNode): Record<string, string> {
  const fields = message.list('ht:headers');
  return Object.fromEntries(fields.map((field) => [field.one('ht:fieldName').value, field.one('ht:fieldValue').value]));
}

function bodyOf(message: ManifestNode): Buffer | undefined {
  const body = message.optional('ht:body');
  const encoding = body?.one('cnt:characterEncoding').value === 'UTF-16' ? 'utf16le' : 'utf8';
  return body && Buffer.from(body.one('cnt:chars').value, encoding);
}

function triplesOf(turtle: string): string[][] {
  return new Parser().parse(turtle).map(({ subject, predicate, object }) => [subject.id, predicate.id, object.id]);
}

function expectResponse(answer: RawAnswer, expected: ManifestNode): void {
  const statuses = expected
    .all('mf:expectedStatus')
    .map(({ localName }) => STATUSES[localName] ?? new RegExp(`^${localName.replace(/\D/g, '')}\\d\\d`));
  expect(String(answer.status), answer.body).toMatch(new RegExp(statuses.map(({ source }) => source).join('|')));
  expect(answer.headers).toMatchObject(headersOf(expected));
  const format = expected.optional('mf:expectedFormat');
  if (format) expect(answer.headers['content-type']).toMatch(MEDIA_TYPES[format.value]);
  const boolean = expected.optional('mf:expectedBoolean');
  if (boolean) expect(String(JSON.parse(answer.body).boolean)).toBe(boolean.value);
  const graph = bodyOf(expected)?.toString();
  if (graph) expectSameRows(triplesOf(answer.body), triplesOf(graph));
}

async function converse({ node }: W3cTest): Promise<void> {
  const connection = node.one('mf:action');
  const host = connection.one('ht:connectionAuthority').value;
  const { url, engine } = await startService({ allowHosts: [host] });
  for (const data of node.all('ut:graphData')) {
    const drafts = await readStatements(data.one('ut:graph').value, iri(data.one('rdfs:label').value));
    await engine.write((writer) => writer.insert(drafts));
  }
  let location = '';
  for (const request of connection.list('ht:requests')) {
    const path = request
      .one('ht:absolutePath')
      .value.replace(/^\/gsp/, '/store')
      .replace('$LOCATION$', encodeURIComponent(location));
    const method = request.one('ht:methodName').value;
    const answer = await rawRequest(url + path, {
      method,
      headers: { host, ...headersOf(request) },
      body: bodyOf(request),
    });
    expectResponse(answer, request.one('ht:resp'));
    location = answer.headers.location ?? location;
  }
}

describeW3c('The W3C SPARQL Protocol tests', () => {
  itPassesEach(findTests('sparql/sparql11/protocol'), {}, converse);
});

describeW3c('The W3C Graph Store Protocol tests', () => {
  itPassesEach(findTests('sparql/sparql11/graph-store-protocol'), {}, converse);
});
