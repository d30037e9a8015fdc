import { badInput, hasCode } from '../../core/runtime/errors.js';
import { writeRdf } from '../../formats/export/write-rdf.js';
import { absoluteIri } from '../../formats/results/json-terms.js';
import { writeRows } from '../../formats/results/write-rows.js';
import type { CommandOptions, Engine } from '../../kgsql/api.js';
import { baseUrlOf, budgetFor, type Exchange, type Route } from '../http/exchange.js';
import type { Parameters } from '../http/parameters.js';
import { send, sendChunks, sendNothing } from '../http/respond.js';
import { chooseRdfFormat, chooseResultFormat } from './offers.js';
import { asOfIn, operationOf, readParameters, refuseAsOf } from './request.js';
import { DESCRIPTION_PREFIXES, serviceDescription } from './service-description.js';

/** The SPARQL 1.1 Protocol. */
export function sparqlRoute(engine: Engine): Route {
  async function query(
    exchange: Exchange,
    text: string,
    options: CommandOptions,
    parameters: Parameters,
  ): Promise<void> {
    const reader = await engine.read({ ...exchange.options, asOf: asOfIn(parameters) });
    try {
      const answer = await reader.stream(text, options).catch((error: unknown) => {
        throw hasCode(error, 'READ_ONLY')
          ? badInput('This is not a query. An update is sent by POST, as "update".')
          : error;
      });
      if (answer.kind === 'statements') {
        const { mediaType, format } = chooseRdfFormat(exchange, parameters);
        return await sendChunks(exchange, mediaType, writeRdf(answer.batches, format));
      }
      const { mediaType, format } = chooseResultFormat(exchange, parameters);
      if (answer.kind === 'boolean') send(exchange.response, 200, mediaType, format.boolean(answer.value));
      else await sendChunks(exchange, mediaType, writeRows(answer, format, reader.budget));
    } finally {
      await reader.close();
    }
  }

  async function update(exchange: Exchange, text: string, options: CommandOptions): Promise<void> {
    const request = { ...options, ...exchange.options, budget: budgetFor(exchange) };
    const { isUpdate, namesDataset } = await engine.outline(text, request);
    if (!isUpdate) throw badInput('This is a query. Send it as "query".');
    if (options.dataset && namesDataset) {
      throw badInput('An update with USING or WITH cannot also be given using-graph-uri or using-named-graph-uri.');
    }
    await engine.execute(text, request);
    sendNothing(exchange.response, 204);
  }

  return async (exchange) => {
    const parameters = await readParameters(exchange);
    const operation = operationOf(parameters);
    const endpoint = `${baseUrlOf(exchange)}/sparql`;
    if (!operation) {
      if (exchange.request.method === 'POST') throw badInput('The form has neither a "query" nor an "update".');
      const { mediaType, format } = chooseRdfFormat(exchange, parameters);
      const description = [serviceDescription(absoluteIri(endpoint))];
      return sendChunks(exchange, mediaType, writeRdf(description, format, { prefixes: DESCRIPTION_PREFIXES }));
    }
    const { kind, text, dataset, entailment } = operation;
    const options: CommandOptions = { dialect: 'sparql', dataset, entailment, baseIri: endpoint };
    exchange.command = () => text;
    if (kind === 'update') refuseAsOf(parameters);
    return kind === 'query' ? query(exchange, text, options, parameters) : update(exchange, text, options);
  };
}
