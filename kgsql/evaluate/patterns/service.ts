import { rowsWhere } from '../../../core/columns/columns.js';
import { RowTable } from '../../../core/columns/row-table.js';
import { badInput, KgsqlError } from '../../../core/runtime/errors.js';
import { serialize } from '../../../core/terms/serialize.js';
import { isIri, type Term } from '../../../core/terms/term.js';
import { Tag, type TermId, tagOf, UNBOUND } from '../../../core/terms/term-id.js';
import type { ServiceOperator } from '../../plan/operators/patterns.js';
import { isRemoteFailure } from '../../remote.js';
import {
  type Batch,
  type Batches,
  batchOf,
  columnOf,
  columnsOf,
  inBatches,
  type Operator,
  pick,
  type Register,
  RowBuffer,
  restrict,
} from '../batch.js';
import type { Context } from '../context.js';
import type { Trace } from '../explain.js';
import { JoinTable } from '../joins/join-table.js';

const BINDINGS_PER_REQUEST = 250;

interface ServiceCall extends ServiceOperator {
  readonly trace: Trace | undefined;
}

/** Joins rows with a remote pattern, sending what they bind along as VALUES. */
export function service(operator: ServiceOperator, context: Context, trace: Trace | undefined): Operator {
  const call = { ...operator, trace };
  return async function* (input) {
    for await (const batch of input) {
      const endpoints = columnOf(batch, call.endpoint);
      for (const endpoint of new Set(endpoints)) {
        const rows = rowsWhere(batch.size, (row) => endpoints[row] === endpoint);
        yield* askEndpoint(endpoint, pick(batch, rows, call.passed), call, context);
      }
    }
  };
}

async function* askEndpoint(endpoint: TermId, batch: Batch, call: ServiceCall, context: Context): Batches {
  // A query cannot name a blank node, nor before SPARQL 1.2 a triple term, so such a variable is joined here instead.
  const isSendable = (id: TermId): boolean =>
    id !== UNBOUND && tagOf(id) !== Tag.blankNode && tagOf(id) !== Tag.tripleTerm;
  const sent = call.registers.filter((register) => columnOf(batch, register).every(isSendable));
  const bindings = new RowTable(sent.length);
  const bindingOfRow = bindings.addAll(columnsOf(batch, sent), batch.size);
  const merge = {
    fromLeft: sent,
    fromRight: call.passed.filter((register) => !call.registers.includes(register)),
    unified: call.registers.filter((register) => !sent.includes(register)),
  };

  for (let start = 0; start < bindings.size; start += BINDINGS_PER_REQUEST) {
    const end = Math.min(bindings.size, start + BINDINGS_PER_REQUEST);
    const asking = rowsWhere(batch.size, (row) => bindingOfRow[row] >= start && bindingOfRow[row] < end);
    const rows = pick(batch, asking, call.passed);
    const values = sent.map((_, position) => bindings.column(position, start, end));
    const answers = new RowBuffer(call.registers, context.budget);
    try {
      await fetchInto(
        answers,
        endpoint,
        queryFor(call, batchOf(end - start, sent, values), sent, context),
        call,
        context,
      );
    } catch (error) {
      if (!call.service.silent || !isRemoteFailure(error)) throw error;
      answers.release();
      yield restrict(rows, call.passed);
      continue;
    }
    const table = JoinTable.ofBatch(rows, sent, context.budget);
    for (const part of inBatches(answers.rows())) yield* table.probe(part, merge);
    answers.release();
  }
}

function queryFor(
  { service, registers }: ServiceCall,
  values: Batch,
  sent: readonly Register[],
  context: Context,
): string {
  if (sent.length === 0) return `${service.prologue}\nSELECT * WHERE ${service.group}`;
  const names = sent.map((register) => `?${service.variables[registers.indexOf(register)]}`);
  const columns = columnsOf(values, sent);
  const serializeRow = (row: number): string =>
    columns.map((column) => serialize(context.source.terms.termOf(column[row]))).join(' ');
  const rows = Array.from({ length: values.size }, (_, row) => `(${serializeRow(row)})`);
  return `${service.prologue}\nSELECT * WHERE {\nVALUES (${names.join(' ')}) { ${rows.join(' ')} }\n${service.group}\n}`;
}

async function fetchInto(
  answers: RowBuffer,
  endpoint: TermId,
  query: string,
  call: ServiceCall,
  context: Context,
): Promise<void> {
  const { source, remote, budget } = context;
  const address = endpoint === UNBOUND ? undefined : source.terms.termOf(endpoint);
  if (address === undefined || !isIri(address)) throw badInput('The endpoint of SERVICE must be bound to an IRI.');
  if (!remote)
    throw new KgsqlError(
      'FORBIDDEN',
      `SERVICE may not reach <${address}>. --allow-remote lists the addresses that it may.`,
    );
  call.trace?.(query);
  const idOf = (term: Term | undefined): TermId => (term === undefined ? UNBOUND : source.terms.idOf(term));
  for await (const rows of remote.select(address, query, budget)) {
    const columns = call.service.variables.map((name) => Float64Array.from(rows, (row) => idOf(row.get(name))));
    answers.add(batchOf(rows.length, call.registers, columns));
  }
}
