import { DEFAULT_PAGE_SIZE } from '../resolvers/request/inputs.js';
import type { Builder } from './builder.js';
import type { Enums } from './enums.js';

export type SharedArguments = ReturnType<typeof createSharedArguments>;

/** Groups of arguments that several fields take. The return type is left to Pothos, as for the enums. */
export function createSharedArguments(builder: Builder, enums: Enums) {
  const first = builder.args((t) => ({
    first: t.int({ description: `How many to return at most; ${DEFAULT_PAGE_SIZE} if left out.` }),
  }));

  const page = {
    ...first,
    ...builder.args((t) => ({
      after: t.string({ description: 'The cursor after which this page starts.' }),
      last: t.int({ description: 'How many to return at most, counting from the end. Their order stays the same.' }),
      before: t.string({ description: 'The cursor before which this page ends.' }),
    })),
  };

  const entailment = builder.args((t) => ({
    entailment: t.field({ type: enums.Entailment, defaultValue: 'none', description: 'Whether implied facts count.' }),
  }));

  const listing = {
    ...page,
    ...entailment,
    ...builder.args((t) => ({
      where: t.field({ type: ['Filter'], description: 'Only those that pass all of these.' }),
      orderBy: t.field({ type: ['Ordering'], description: 'The sort keys, the most significant first.' }),
    })),
  };

  const search = builder.args((t) => ({
    search: t.string({
      description:
        'Only nodes whose text values have, for each of these words, a word that starts with it. Case and accents ' +
        'are ignored. Unless `orderBy` is given, nodes that match in shorter texts come first.',
    }),
  }));

  const language = builder.args((t) => ({
    language: t.stringList({
      description:
        'Language tags, the most wanted first. After them come text with no language, English, and the rest.',
    }),
  }));

  const walk = builder.args((t) => ({
    direction: t.field({
      type: enums.Direction,
      defaultValue: 'both',
      description: 'Which way statements are crossed.',
    }),
    predicates: t.idList({ description: 'Cross only statements with one of these predicates.' }),
  }));

  const pattern = builder.args((t) => ({
    subject: t.id({ description: 'Only statements with this subject.' }),
    predicate: t.id({ description: 'Only statements with this predicate.' }),
    object: t.id({ description: 'Only statements with this object.' }),
    graph: t.id({ description: 'Only statements in this named graph.' }),
  }));

  const id = builder.args((t) => ({
    id: t.id({ required: true, description: 'An IRI, a prefixed name, a blank node label or a literal as in KGSQL.' }),
  }));

  return { first, page, entailment, listing, search, language, walk, pattern, id };
}
