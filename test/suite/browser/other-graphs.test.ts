import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pino } from 'pino';
import { expect, it, onTestFinished } from 'vitest';
import { createHandler } from '../../../server/handler.js';
import { describeInBrowser, eventually } from '../../support/browser.js';
import { openExplorer } from '../../support/explorer.js';
import { startService } from '../../support/service.js';
import { emptyEngine } from '../../support/stores.js';

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);

describeInBrowser('the explorer', () => {
  it('helps an empty graph to its first facts, also when mounted under a path', async () => {
    const { handle } = createHandler(await emptyEngine(), { logger: pino({ level: 'silent' }) });
    const server = createServer((request, response) => {
      if (request.url!.startsWith('/graph/') || request.url === '/graph') {
        handle(Object.assign(request, { url: request.url!.slice('/graph'.length) || '/' }), response);
      } else response.writeHead(404).end();
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close().closeAllConnections());
    const { port } = server.address() as AddressInfo;
    const { page, texts, edges, summary } = await openExplorer(`http://127.0.0.1:${port}/graph`);
    expect(await texts('#notice h2')).toEqual(['This graph is empty']);
    await page.getByRole('button', { name: 'Run' }).click();
    await eventually(edges).toEqual(['[ships] quantity 500', 'acme ships bolts']);
    expect(await summary()).toMatch(/^2 statements inserted/);
    expect(await texts('#size')).toEqual(['2 statements']);
  });

  it('shows a triple term in words, and opens its parts', async () => {
    const { url, engine } = await startService();
    await engine.execute('INSERT DATA { :kim :says <<( :acme :owns <<( _:b :name "a _:b" )>> )>> }');
    const { page, rows, run } = await openExplorer(url);
    await run('SELECT ?who ?claim { ?who :says ?claim }');
    await eventually(async () => (await rows()).join()).toMatch(/kim.*\(acme owns \(_:\w+ name a _:b\)\)/);
    await page.locator('table .TripleTerm').click();
    await eventually(() => page.locator('#details [aria-label=Parts] .item').allTextContents()).toEqual([
      'acme',
      expect.stringContaining('name a _:b'),
    ]);
  });

  it('shows HTML as text, and links only to web addresses', async () => {
    const html = '<img src=x onerror=alert(1)>';
    const { url, engine } = await startService();
    await engine.execute(`INSERT DATA {
      <javascript:alert> a :Class ; :property "${html}", _:blank . :Class rdfs:label "${html}" .
      <javascript:alert> rdfs:label "${html}" . :property rdfs:label "${html}" }`);
    const { page, texts, rows, details, boxes, run } = await openExplorer(url);
    await eventually(async () => (await boxes()).map(({ caption }) => caption)).toContain(`${html.slice(0, 25)}…`);

    await page.getByRole('button', { name: `${html} 1` }).click();
    await eventually(rows).toEqual([`1 ${html} <javascript:alert> ${html}`]);
    await eventually(() => texts('#facets details .choice')).toContain(`${html} 1`);
    await page.locator('td button').click();
    await eventually(() => texts('#details li')).toContain(`${html} ${html}`);
    expect(await texts('#details h2, #details .id')).toEqual([html, '<javascript:alert>']);
    expect(await details.getByRole('link').count()).toBe(0);

    await page.getByRole('combobox', { name: 'Search' }).fill('img');
    await eventually(() => texts('#suggestions .name')).toContain(html);
    expect(await page.locator('img[src=x]').count()).toBe(0);
    await expect(
      page.evaluate((markup) => document.body.insertAdjacentHTML('beforeend', markup), html),
    ).rejects.toThrow('TrustedHTML');

    await run(String.raw`SELECT ?text ?unbound ?blank { ?s :property ?blank FILTER(isBlank(?blank))
      BIND("\") } \\u0041 \\"@de AS ?text) }`);
    await eventually(rows).toEqual([expect.stringMatching(/^1 "\) } \\u0041 \\ @de _:\S+$/)]);
  });

  it('asks for a token, keeps it over a reload, and writes only with one that may', async () => {
    const { url, engine } = await startService({ tokens: ['writer'], readTokens: ['reader'] });
    await engine.execute('INSERT DATA { :ada :knows :ben }');
    const { page, texts, edges, run, summary } = await openExplorer(url);
    const give = async (token: string) => {
      await page.getByRole('dialog').getByLabel('Token', { exact: true }).fill(token);
      await page.keyboard.press('Enter');
    };
    expect(await texts('#token-message')).toEqual(['This service needs a token.']);
    await give('wrong');
    await eventually(() => texts('#token-message')).toEqual(['The service did not accept that token.']);
    await give('reader');
    await eventually(edges).toEqual(['ada knows ben']);
    await page.reload();
    await eventually(edges).toEqual(['ada knows ben']);

    await run('INSERT DATA { :ben :knows :cleo }');
    await eventually(() => texts('[role=alert]')).toEqual([expect.stringContaining('may only read')]);
    await page.getByRole('button', { name: 'Token' }).click();
    await give('writer');
    await run('INSERT DATA { :ben :knows :cleo }');
    await eventually(summary).toMatch(/^1 statement inserted/);
    expect(page.url()).toBe(`${url}/`);
  });

  it('takes 100,000 rows and a crowded node a page at a time, and stops a runaway query', async () => {
    const { url, engine } = await startService();
    await engine.execute(
      `INSERT DATA { ${upTo(40)
        .map((index) => `:hub :to :n${index} .`)
        .join(' ')} }`,
    );
    const { page, run, summary, rows, edges, clickDrawn, texts } = await openExplorer(url);
    const values = (name: string, count: number) => `VALUES ?${name} { ${upTo(count).join(' ')} }`;

    await run(`SELECT ?n { ${values('a', 100)} ${values('b', 1000)} BIND(?a * 1000 + ?b AS ?n) } ORDER BY ?n`);
    await eventually(summary).toMatch(/^The first 1,000 rows/);
    await page.getByRole('button', { name: 'Fetch all' }).click();
    await eventually(summary).toBe('100,000 rows');
    await page.getByRole('button', { name: 'Last' }).click();
    await eventually(async () => (await rows()).at(-1)).toBe('100,000 99999');
    expect(await rows()).toHaveLength(100);

    await run('SELECT ?hub { VALUES ?hub { :hub } }');
    await eventually(summary).toMatch(/^1 row/);
    await page.getByRole('radio', { name: 'Graph' }).check();
    await page.getByText('Click a node').waitFor();
    for (const count of [10, 20]) {
      await clickDrawn('hub');
      await eventually(edges).toHaveLength(count);
    }
    await eventually(() => texts('#details li')).toHaveLength(25);
    await page.getByRole('button', { name: 'Show more' }).click();
    await eventually(() => texts('#details li')).toHaveLength(40);

    const product = [...'abcd'].map((name) => values(name, 300)).join(' ');
    await run(`SELECT (SUM(?a * ?b * ?c * ?d) AS ?sum) { ${product} }`);
    await page.getByRole('button', { name: 'Stop' }).click();
    await eventually(() => texts('[role=alert]')).toEqual(['Stopped.']);
  });
});
