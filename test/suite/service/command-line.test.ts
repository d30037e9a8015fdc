import { describe, expect, it } from 'vitest';
import { loadExample, runCli } from '../../support/service.js';
import { emptyLocation, engineAt, locationFlags, storeKind } from '../../support/stores.js';

describe('the command line', () => {
  it('warns of an ill-typed literal on standard error', async () => {
    const store = locationFlags(await emptyLocation());
    expect(await runCli(['query', 'INSERT DATA { :a :on "2024-13-45"^^xsd:date }', ...store])).toEqual({
      code: 0,
      stdout: '1 inserted, 0 updated, 0 deleted\n',
      stderr: expect.stringMatching(/^warning: "2024-13-45"/),
    });
  });

  it('writes, reads and explains, and checks the store', async () => {
    const location = await emptyLocation();
    await loadExample(await engineAt(location));
    const store = locationFlags(location);
    const insert = 'INSERT { ?who [?e :shipment] :nut . ?e :quantity ?n } WHERE {}';
    const parameters = ['--param', 'who=<http://example.org/tejo>', '--param', 'n=7'];
    expect(await runCli(['query', insert, ...parameters, ...store])).toEqual({
      code: 0,
      stdout: '2 inserted, 0 updated, 0 deleted\n',
      stderr: '',
    });

    const select = 'SELECT ?part ?n { :tejo [?e :shipment] ?part . ?e :quantity ?n } ORDER BY ?n';
    const [explained, checked] = await Promise.all([
      runCli(['query', select, '--explain', ...store]),
      runCli(['check', ...store]),
    ]);
    const [table, plan] = explained.stdout.split('\n\n');
    expect(table).toBe('part   n\n─────  ──\n:nut   7\n:tyre  80\n(2 rows)');
    expect(plan).toMatch(/estimated \d+, actual 2, [\d.]+ ms/);
    expect(plan.includes('MATCH')).toBe(storeKind === 'neo4j');
    expect(checked).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Checked \d+ statements: no faults/) });
  });
});
