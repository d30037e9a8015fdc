import type { Definitions } from '../definitions.js';

export function defineFilters({ builder, enums }: Definitions): void {
  builder.inputType('Filter', {
    description:
      'A test of a node or statement. With `predicate`, it passes if one value of that property meets all the other ' +
      'fields: `{predicate: ":quantity", gt: 100}`. Without, they test the node itself. A field that is null is ' +
      'ignored, and a value of the wrong kind fails a comparison without an error.',
    fields: (t) => ({
      predicate: t.id({ description: 'The property whose values are tested. Alone, it asks that there is a value.' }),
      inverse: t.boolean({ description: 'Follow `predicate` backwards, from objects to subjects.' }),
      annotations: t.field({
        type: ['Filter'],
        description: 'The statement that links the node to the value passes all of these. Needs `predicate`.',
      }),
      is: t.idList({ description: 'It is one of these nodes.' }),
      type: t.id({ description: 'It has this type.' }),
      eq: t.field({ type: 'Value', description: 'It equals this. A string is compared with text in any language.' }),
      ne: t.field({ type: 'Value', description: 'It does not equal this.' }),
      in: t.field({ type: ['Value'], description: 'It equals one of these.' }),
      lt: t.field({ type: 'Value', description: 'It is less than this. Dates may be given as ISO 8601 strings.' }),
      lte: t.field({ type: 'Value', description: 'It is at most this.' }),
      gt: t.field({ type: 'Value', description: 'It is greater than this.' }),
      gte: t.field({ type: 'Value', description: 'It is at least this.' }),
      contains: t.string({ description: 'Its text contains this, ignoring case.' }),
      startsWith: t.string({ description: 'Its text starts with this, ignoring case.' }),
      subject: t.field({ type: ['Filter'], description: 'It is a statement whose subject passes all of these.' }),
      object: t.field({ type: ['Filter'], description: 'It is a statement whose object passes all of these.' }),
      and: t.field({ type: ['Filter'], description: 'It passes all of these.' }),
      or: t.field({ type: ['Filter'], description: 'It passes at least one of these.' }),
      not: t.field({ type: 'Filter', description: 'It fails this.' }),
    }),
  });

  builder.inputType('Ordering', {
    description:
      'A sort key. Of several values the one that comes first counts, and whatever has no value comes last, in both ' +
      'directions.',
    fields: (t) => ({
      predicate: t.id({ description: 'The property to sort by. Left out: a statement’s object, or the node itself.' }),
      direction: t.field({
        type: enums.SortDirection,
        defaultValue: 'ascending',
        description: 'Which end comes first.',
      }),
    }),
  });
}
