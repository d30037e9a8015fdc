import { KgsqlError } from '../../../core/runtime/errors.js';
import type { Remote } from '../../../kgsql/remote.js';
import { httpRemote } from '../../../server/remote/http-remote.js';
import { startService } from '../../support/service.js';
import { emptyEngine, engineAt, temporaryFolder } from '../../support/stores.js';
import { expectSameAnswer } from '../../support/w3c/compare.js';
import { queryDataset, readDataset } from '../../support/w3c/datasets.js';
import { itPassesEach } from '../../support/w3c/exceptions.js';
import { readStatements } from '../../support/w3c/graphs.js';
import { describeW3c, findTests } from '../../support/w3c/manifest.js';
import { readResults } from '../../support/w3c/results.js';

/** Sends the tests' endpoint IRIs to servers on loopback, and any other IRI nowhere. */
function remoteOver(addresses: ReadonlyMap<string, string>): Remote {
  const loopback = (iri: string): string => {
    if (!addresses.has(iri)) throw new KgsqlError('FORBIDDEN', `${iri} is not an endpoint of this test.`);
    return addresses.get(iri)!;
  };
  const http = () => httpRemote([...addresses.values()]);
  return {
    async *select(endpoint, query, budget) {
      yield* http().select(loopback(endpoint), query, budget);
    },
    load: (url, budget) => http().load(loopback(url), budget),
    readXml: (url, budget) => http().readXml(loopback(url), budget),
  };
}

describeW3c('W3C federated query', () => {
  itPassesEach(findTests('sparql/sparql11/service'), {}, async ({ node }) => {
    const action = node.one('mf:action');
    const addresses = new Map<string, string>();
    const remote = remoteOver(addresses);
    for (const service of action.all('qt:serviceData')) {
      const engine = await engineAt({ data: temporaryFolder() }, { remote });
      await engine.write(async (writer) => writer.insert(await readStatements(service.one('qt:data').value)));
      addresses.set(service.one('qt:endpoint').value, `${(await startService({ engine })).url}/sparql`);
    }
    const local = await emptyEngine({ remote });
    await local.write(async (writer) => writer.insert(await readDataset(queryDataset(action))));
    const result = await local.execute(action.one('qt:query').readText(), { dialect: 'sparql' });
    expectSameAnswer(result, await readResults(node.one('mf:result').value));
  });
});
