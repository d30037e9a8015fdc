import { beforeAll, describe, expect, it } from 'vitest';
import { describeInBrowser, eventually, openPage } from '../../support/browser.js';
import { loadShapedExample } from '../../support/example-shapes.js';
import { openExplorer } from '../../support/explorer.js';
import { startService } from '../../support/service.js';
import { sharedEngine } from '../../support/shared-engine.js';

describeInBrowser('on the example graph', () => {
  const engine = sharedEngine();
  beforeAll(() => loadShapedExample(engine()));
  const serve = async () => (await startService({ engine: engine() })).url;

  describe('the drawing', () => {
    it('shows edges on edges at once, all in view and with no caption over another', async () => {
      const { page, edges, boxes } = await openExplorer(await serve());
      await eventually(edges).toContainEqual(expect.stringMatching(/^\[.+\] /));
      const drawn = await boxes();
      const view = (await page.locator('#drawing').boundingBox())!;
      const outside = drawn.filter(({ x1, x2, y1, y2 }) => x1 < 0 || y1 < 0 || x2 > view.width || y2 > view.height);
      const covered = drawn.filter((a) =>
        drawn.some((b) => a !== b && a.x1 < b.x2 && b.x1 < a.x2 && a.y1 < b.y2 && b.y1 < a.y2),
      );
      expect({ outside, covered }).toEqual({ outside: [], covered: [] });
    });

    it('expands an edge on a click, and shows its annotations and theirs', async () => {
      const { run, edges, clickDrawn, details, texts } = await openExplorer(await serve());
      await run('SELECT ?e { :acme [?e :shipment] :bolt . ?e :quantity 500 }');
      await eventually(edges).toEqual(['Acme Fasteners shipment Hex bolt']);

      await clickDrawn('shipment');
      await eventually(edges).toEqual([
        'Acme Fasteners shipment Hex bolt',
        'Invoice 2024-001 covers [shipment]',
        '[shipment] date 2024-03-04',
        '[shipment] quantity 500',
      ]);
      await eventually(() => texts('[aria-label=Annotations] > ul > li')).toContain('date 2024-03-04');
      expect((await texts('.annotations li')).sort()).toEqual(['confidence 0.99', 'source Delivery note 7731']);

      await details.getByRole('button', { name: 'source' }).click();
      await eventually(edges).toContain('[quantity] source Delivery note 7731');
      await eventually(() => texts('[aria-label=Annotations] > ul > li')).toEqual(['checked by Kim date 2024-03-05']);
    });

    it('draws constructed statements and circular lists, and is worked by keys', async () => {
      const { page, run, edges, texts, details } = await openExplorer(await serve());
      await run('CONSTRUCT { :kim [?e :likes] :greer . ?e :since 2020 } WHERE {}');
      await eventually(edges).toEqual(['Kim likes Greer', '[likes] since 2020']);

      await run('SELECT ?step { :veloWorks :inspectors ?list . ?list [?step :item] {1..3} ?person }');
      await eventually(edges).toEqual(['[item] item Greer', '[item] item Kim', '[item] item Qing']);

      await run('CONSTRUCT WHERE { :tejo :city ?city }');
      await eventually(edges).toEqual(['Tejo Rubber city Lisbon']);
      for (const key of ['ArrowRight', 'ArrowRight', 'ArrowRight', 'Enter']) await page.press('#drawing', key);
      await eventually(async () => (await edges()).length).toBeGreaterThan(3);
      expect(['Tejo Rubber', 'Lisbon']).toContain((await texts('#details h2'))[0]);
      await details.press('Escape');
      expect(await details.isVisible()).toBe(false);
    });
  });

  describe('the editor', () => {
    it('runs each of its examples', async () => {
      const { page, summary, rows } = await openExplorer(await serve());
      await page.getByRole('radio', { name: 'Table' }).check();
      const expected = {
        'Facts about facts': [2, 'Acme Fasteners shipment Hex bolt'],
        'Filter edges by their annotations': [5, '1 Nordic Steel Steel spoke 3000 2024-03-18'],
        'Follow paths of any length': [8, 'Hamburg ferry Malmö Malmö 330'],
        'The cheapest routes': [2, 'Lisbon → Madrid → Lyon → Paris 2295'],
        'Values with units': [4, 'Touring bicycle 12 kilogram'],
        'Infer and count': [7, '1 Lyon 2'],
        'A list is a circle of edges': [4, '(item) item Rim'],
        'Some statements': [25, '25 '],
        'Count by property': [58, '1 label'],
      };
      const menu = page.getByRole('combobox', { name: 'Examples' });
      expect((await menu.locator('option:not([hidden])').allTextContents()).sort()).toEqual(
        Object.keys(expected).sort(),
      );
      for (const [label, [count, row]] of Object.entries(expected)) {
        await menu.selectOption({ label });
        await eventually(summary).toMatch(new RegExp(`^${count} rows`));
        expect(await rows()).toContainEqual(expect.stringContaining(String(row)));
      }
    });

    it('draws a path as its statements', async () => {
      const { run, edges } = await openExplorer(await serve());
      await run('SELECT ?route { SHORTEST PATH ?route FROM :madrid TO :paris VIA ?a ?e ?b { ?a [?e :rail] ?b } }');
      await eventually(edges).toEqual(['Lyon rail Paris', 'Madrid rail Lyon']);
    });

    it('highlights, and completes keywords, variables and names', async () => {
      const { page, editor, type, texts } = await openExplorer(await serve());
      await type('select ?supplier { ?supplier :city "a # b" } # why');
      expect(await texts('.token-word, .token-name, .token-string, .token-comment')).toEqual([
        'select',
        ':city',
        '"a # b"',
        '# why',
      ]);

      const complete = async (before: string, typed: string, choice: string) => {
        await type(before);
        await page.keyboard.type(typed);
        await page.locator('.cm-completionLabel').getByText(choice, { exact: true }).click();
        expect(await editor.innerText()).toBe(before + choice);
      };
      await complete('ASK { ', 'opt', 'OPTIONAL');
      await complete('SELECT ?supplier { ', '?s', '?supplier');
      await complete('ASK { ?s ', ':kilom', ':kilometres');
      await complete('ASK { ', 'hex', ':bolt');
      await complete('PREFIX my: <http://example.org/> ASK { ', 'my:acm', 'my:acme');
    });

    it('marks an error in its place until the command is mended', async () => {
      const { page, run, texts } = await openExplorer(await serve());
      await run('SELECT ?s {\n  ?s :city :lyon ?oops :rating 4 }');
      await eventually(() => texts('.cm-lintRange-error')).toEqual(['?oops']);
      expect(await page.getByRole('alert').innerText()).toContain('line 2, column 18');

      await run('SELECT ?s { ?s :city :lyon');
      await eventually(() => texts('[role=alert]')).toEqual([expect.stringContaining('line 1, column 27')]);
      expect(await page.getByRole('alert').innerText()).not.toContain('LIMIT');

      await run('ASK { :acme :city :lyon }');
      await eventually(() => texts('#notice')).toEqual(['true']);
      expect(await texts('.cm-lintRange-error, [role=alert]:visible')).toEqual([]);
    });
  });

  describe('finding', () => {
    it('suggests nodes, searches and narrows by facets', async () => {
      const { page, edges, rows, texts, summary } = await openExplorer(await serve());
      const search = page.getByRole('combobox', { name: 'Search' });
      await search.fill('mull');
      await eventually(() => texts('#suggestions > *')).toEqual(['Müller Präzision :mueller']);
      await search.press('ArrowDown');
      await search.press('Enter');
      await eventually(edges).toContain('Müller Präzision shipment Ball bearing');

      await page.getByRole('button', { name: 'Part 5' }).click();
      await eventually(() => texts('[aria-label=colour] .choice')).toEqual(['black 3', 'red 1', 'silver 1']);
      await page.getByRole('button', { name: 'black 3' }).click();
      await eventually(summary).toBe('3 nodes');
      await search.fill('steel');
      await search.press('Enter');
      await eventually(rows).toEqual(['1 Steel spoke :spoke Part']);
      await page.getByRole('button', { name: 'Remove colour: black' }).click();
      await eventually(summary).toBe('3 nodes');
      expect(await rows()).toContainEqual(expect.stringContaining('Ball bearing'));
    });
  });

  describe('GraphiQL', () => {
    it('is linked, opens with its example tabs and runs one, with no request to another origin', async () => {
      const page = await openPage(await serve());
      await page.getByRole('link', { name: 'GraphiQL' }).click();
      await eventually(() => page.getByRole('tab').allInnerTexts()).toEqual(
        expect.arrayContaining(['Suppliers', 'Shipments', 'Provenance', 'Routes']),
      );
      await page.locator('.view-lines', { hasText: 'Suppliers' }).waitFor();
      await page.getByRole('button', { name: /^Execute query/ }).click();
      await eventually(() => page.locator('.graphiql-response').innerText()).toMatch(
        /"source":\s\{\s+"name":\s"Delivery\snote/,
      );
    });
  });
});
