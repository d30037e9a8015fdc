import { describe, expect, it } from 'vitest';
import { literal } from '../../../core/terms/term.js';
import { lines, run } from '../../support/commands.js';
import { Example } from '../../support/examples.js';
import { sharedEngine } from '../../support/shared-engine.js';
import { startWebServer } from '../../support/web-server.js';
import { federated } from '../federation/federated.js';

const BOOKS = `INSERT DATA {
  :one :xml "<book year='1999'><title>One</title><title>Uno</title></book>"^^rdf:XMLLiteral ; :title "Uno" .
  :two :xml "<book><author>Kim</author></book>" . :bad :xml 7 . :none :title "None" }`;
const TITLES = 'UNNEST(xpath(?xml, "//title") AS ?title)';

describe('xpath', () => {
  const engine = sharedEngine();
  const items = (xml: string, expression: string, prologue = '') =>
    lines(engine(), `${prologue} SELECT ?x { UNNEST(xpath(${xml}, ?expression) AS ?x ?i) } ORDER BY ?i`, {
      parameters: new Map([['expression', literal(expression)]]),
    });

  it('sees the row before it, also from a nested group', async () => {
    const graph = await Example.after(engine(), BOOKS);
    const expectRows = (where: string, rows: string[]) =>
      graph.expectRows(`SELECT ?book ?title { { ?book :xml ?xml FILTER(!isNumeric(?xml)) } ${where} }`, rows);
    const both = [':one "One"', ':one "Uno"'];
    await expectRows(TITLES, both);
    await expectRows(`${TITLES} ?book :title ?title`, [':one "Uno"']);
    await expectRows(`?book :title ?title ${TITLES}`, [':one "Uno"']);
    await expectRows(`OPTIONAL { ${TITLES} FILTER(?title > "P") }`, [':one "Uno"', ':two -']);
    await expectRows(`{ { ${TITLES} FILTER(?title > "P") } }`, [':one "Uno"']);
    await expectRows(`{ ${TITLES} } UNION { UNNEST(xpath(?xml, "//author") AS ?title) }`, [...both, ':two "Kim"']);
    await expectRows(`{ select unnest(xpath(?xml, '/book/title/text()')) as ?title where {} }`, both);
    await graph.expectRows(`SELECT ?title { :none :title ?t OPTIONAL { :none :xml ?xml } ${TITLES} }`, []);
    await graph.expectRows(`select unnest(xpath(?xml, '//title')) as ?t where { :one :xml ?xml } ORDER BY DESC(?t)`, [
      '"Uno"',
      '"One"',
    ]);
    for (const where of [`${TITLES} ?book :xml ?xml`, `?book :xml ?xml { SELECT ?title { ${TITLES} } }`]) {
      await expect(graph.run(`SELECT * { ${where} }`)).rejects.toThrow('Nothing binds ?xml before this UNNEST.');
    }
  });

  it('types its items, and takes the prefixes in force', async () => {
    const expression = "/a/@n, count(//b), 1.5, 2e0, true(), xs:date('2024-03-05'), /a, serialize(//b[1]) (: done :)";
    expect(await items('"<a n=\'7\'><b>x</b><b>&amp;</b></a>"', expression)).toEqual([
      '"7"',
      '2',
      '1.5',
      '"2"^^xsd:double',
      'true',
      '"2024-03-05"^^xsd:date',
      '"x&"',
      '"<b>x</b>"',
    ]);
    expect(await items('"some <b>bold</b> and <b>more</b>"^^rdf:XMLLiteral', '/b')).toEqual(['"bold"', '"more"']);
    const page = '"<a><![CDATA[<!DOCTYPE html>]]></a><!-- <!DOCTYPE b> --><b/>"^^rdf:XMLLiteral';
    expect(await items(page, '/a')).toEqual(['"<!DOCTYPE html>"']);
    const feed = `"<feed xmlns='urn:atom:'>news</feed>"`;
    expect(await items(feed, '/a:feed', 'PREFIX a: <urn:atom:>')).toEqual(['"news"']);
    expect(await items(feed, '/a:feed', 'PREFIX a: <urn:other:>')).toEqual([]);
    await engine().write((writer) => writer.set('prefixes', 'stored', 'urn:atom:'));
    expect(await items(feed, '/stored:feed')).toEqual(['"news"']);
  });

  it('says what is wrong with a document or an expression', async () => {
    const laughs = Array.from(
      { length: 9 },
      (_, level) => `<!ENTITY e${level + 1} '${`&e${level};`.repeat(10)}'>`,
    ).join('');
    const cases = [
      ['"<a><b></a>"', '/a', /cannot read "<a><b><\/a>" as XML: .*line 1/],
      ['7', '/a', /not 7/],
      ['"<a/>"', '/a[', /XPST0003.*column 3/],
      ['"<a/>"', '/unknown:a', /XPST0081/],
      ['"<a/>"', 'map { 1: 2 }', /FOTY0014/],
      ['"<a/>"', "doc('part.xml')", /XPST0017/],
      [`"<!DOCTYPE a [<!ENTITY e SYSTEM 'part.xml'>]><a>&e;</a>"`, '/a', /declares an external entity/],
      [`"<!DOCTYPE a [<!ENTITY e0 '${'ha'.repeat(500)}'>${laughs}]><a>&e9;</a>"`, '/a', /too much entity expansion/],
    ] as const;
    for (const [xml, expression, message] of cases) {
      await expect(items(xml, expression), expression).rejects.toMatchObject({
        code: 'BAD_INPUT',
        message: expect.stringMatching(message),
      });
    }
    await expect(run(engine(), 'SELECT (xpath("<a/>", "/a") AS ?x) {}')).rejects.toThrow(
      'gives rows, and not one value',
    );
    await expect(items('<http://127.0.0.1/book.xml>', '/a')).rejects.toMatchObject({ code: 'FORBIDDEN' });
  });

  it("reads an allowed address, in KGRAM's example as printed", async () => {
    const { url, received } = await startWebServer((_, response) =>
      response.end(
        Buffer.from(
          `<?xml version="1.0" encoding="ISO-8859-1"?><!DOCTYPE book SYSTEM "book.dtd"><book><title>Zoë</title><title>Two</title></book>`,
          'latin1',
        ),
      ),
    );
    const graph = await federated(`<${url}/books/1> :author :kim ; :title "Zoë"`, { allow: [`${url}/books`] });
    const printed = `PREFIX c: <http://example.org/> select * where {
      ?doc c:author ?a
      {select unnest(xpath(?doc, '/book/title/text()')) as ?title where {}}
      ?doc c:title ?title}`;
    await graph.expectRows(printed, [`${url}/books/1 :kim "Zoë"`]);
    await expect(graph.run(`ASK { UNNEST(xpath(<${url}/other>, "/") AS ?x) }`)).rejects.toMatchObject({
      code: 'FORBIDDEN',
    });
    expect(received.map(({ path }) => path)).toEqual(['/books/1']);
  });

  it('stops a runaway', async () => {
    const ask = (expression: string, limits: object) =>
      run(engine(), `ASK { UNNEST(xpath("<a/>", "${expression}") AS ?x) }`, { limits });
    await expect(ask('1 to 1000000000', { maxMemory: 2 ** 18 })).rejects.toMatchObject({
      details: { limit: 'maxMemory' },
    });
    const endless = 'some $a in 1 to 1000000, $b in 1 to 1000000 satisfies $a + $b = 0';
    await expect(ask(endless, { timeout: 300 })).rejects.toMatchObject({ code: 'TIMEOUT' });
  });
});
