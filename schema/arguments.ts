import { DEFAULT_PAGE_SIZE } from '../resolvers/request/inputs.js';
import { builder } from './builder.js';
import { DirectionEnum, EntailmentEnum } from './enums.js';
import { FilterInput, OrderingInput } from './filters.js';

export const firstArgument = builder.args((t) => ({
  first: t.int({ description: `How many to return at most; ${DEFAULT_PAGE_SIZE} if left out.` }),
}));

export const pageArguments = {
  ...firstArgument,
  ...builder.args((t) => ({ after: t.string({ description: 'The cursor after which this page starts.' }) })),
};

export const entailmentArgument = builder.args((t) => ({
  entailment: t.field({ type: EntailmentEnum, defaultValue: 'none', description: 'Whether implied facts count.' }),
}));

export const listingArguments = {
  ...pageArguments,
  ...entailmentArgument,
  ...builder.args((t) => ({
    where: t.field({ type: [FilterInput], description: 'Only those that pass all of these.' }),
    orderBy: t.field({ type: [OrderingInput], description: 'The sort keys, the most significant first.' }),
  })),
};

export const searchArgument = builder.args((t) => ({
  search: t.string({
    description:
      'Only nodes whose text values have, for each of these words, a word that starts with it. Case and accents ' +
      'are ignored. Unless `orderBy` is given, nodes that match in shorter texts come first.',
  }),
}));

export const languageArgument = builder.args((t) => ({
  language: t.stringList({
    description: 'Language tags, the most wanted first. After them come text with no language, English, and the rest.',
  }),
}));

export const walkArguments = builder.args((t) => ({
  direction: t.field({ type: DirectionEnum, defaultValue: 'both', description: 'Which way statements are crossed.' }),
  predicates: t.idList({ description: 'Cross only statements with one of these predicates.' }),
}));

export const patternArguments = builder.args((t) => ({
  subject: t.id({ description: 'Only statements with this subject.' }),
  predicate: t.id({ description: 'Only statements with this predicate.' }),
  object: t.id({ description: 'Only statements with this object.' }),
  graph: t.id({ description: 'Only statements in this named graph.' }),
}));

export const idArgument = builder.args((t) => ({
  id: t.id({ required: true, description: 'An IRI, a prefixed name, a blank node label or a literal as in KGSQL.' }),
}));
