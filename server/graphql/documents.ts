import { type DocumentNode, type GraphQLError, type GraphQLSchema, parse, specifiedRules, validate } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { LRUCache } from 'lru-cache';
import type { Budget } from '../../core/runtime/budget.js';
import { checkExpansion } from '../../resolvers/limits/expansion.js';
import { checkText } from '../../resolvers/limits/text.js';
import { budgetFor, type ServiceRequest } from '../http/exchange.js';

/** A document of up to this length is parsed and validated in some 20 ms at worst. */
const MAX_SHORT_DOCUMENT_LENGTH = 8192;
const RULES_PER_PASS = 4;

export interface DocumentContext {
  readonly serviceRequest: ServiceRequest;
  readonly schema: GraphQLSchema;
}

interface Checked {
  readonly schema: GraphQLSchema;
  readonly document: DocumentNode;
  readonly errors: readonly GraphQLError[];
}

/** Yoga parses and validates without letting other requests run, so a long document is checked first, in steps. */
export function longDocuments(): Plugin<DocumentContext, DocumentContext> {
  const recent = new LRUCache<string, Checked>({ maxSize: 2 ** 19, sizeCalculation: (_, text) => text.length });
  const ofRequest = new WeakMap<ServiceRequest, Checked>();

  async function prepare(text: string, { serviceRequest, schema }: DocumentContext): Promise<void> {
    const budget = budgetFor(serviceRequest);
    // Whatever fails here fails again in Yoga's own steps, which report it.
    const cached = recent.get(text);
    const checked =
      cached?.schema === schema ? cached : await checkInSteps(text, schema, budget).catch(() => undefined);
    budget.check();
    if (!checked) return;
    recent.set(text, checked);
    ofRequest.set(serviceRequest, checked);
  }

  return {
    onParams: ({ params: { query }, context }) =>
      typeof query === 'string' && query.length > MAX_SHORT_DOCUMENT_LENGTH ? prepare(query, context) : undefined,

    onParse({ context, setParsedDocument }) {
      const checked = ofRequest.get(context.serviceRequest);
      if (checked) setParsedDocument(checked.document);
    },

    onValidate({ context, setResult }) {
      const checked = ofRequest.get(context.serviceRequest);
      if (checked) setResult(checked.errors);
    },
  };
}

async function checkInSteps(text: string, schema: GraphQLSchema, budget: Budget): Promise<Checked> {
  await budget.pause();
  checkText(text, budget.limits);
  await budget.pause();
  const document = parse(text);
  await budget.pause();
  checkExpansion(document, budget.limits);
  const errors: GraphQLError[] = [];
  for (let start = 0; start < specifiedRules.length && errors.length === 0; start += RULES_PER_PASS) {
    await budget.pause();
    errors.push(...validate(schema, document, specifiedRules.slice(start, start + RULES_PER_PASS)));
  }
  await budget.pause();
  return { schema, document, errors };
}
