import type { Builder } from './builder.js';

export type Enums = ReturnType<typeof createEnums>;

/** The return type is left to Pothos, which derives the type of each resolver's arguments from it. */
export function createEnums(builder: Builder) {
  return {
    Dialect: builder.enumType('Dialect', {
      description: 'The language of a command.',
      values: {
        KGSQL: { value: 'kgsql', description: 'KGSQL, which includes all of SPARQL 1.1.' },
        SPARQL: { value: 'sparql', description: 'SPARQL 1.1 exactly as the standard has it.' },
      } as const,
    }),

    Entailment: builder.enumType('Entailment', {
      description: 'Which facts count besides the stored ones.',
      values: {
        NONE: { value: 'none', description: 'Only what is stored.' },
        RDFS: { value: 'rdfs', description: 'Also what follows from subclasses, subproperties, domains and ranges.' },
      } as const,
    }),

    Direction: builder.enumType('Direction', {
      description: 'Which way a walk may cross a statement.',
      values: {
        OUTGOING: { value: 'outgoing', description: 'From its subject to its object.' },
        INCOMING: { value: 'incoming', description: 'From its object to its subject.' },
        BOTH: { value: 'both', description: 'Either way.' },
      } as const,
    }),

    SortDirection: builder.enumType('SortDirection', {
      description: 'Which end of an order comes first.',
      values: {
        ASC: { value: 'ascending', description: 'The least first.' },
        DESC: { value: 'descending', description: 'The greatest first.' },
      } as const,
    }),

    TypeKind: builder.enumType('TypeKind', {
      description: 'What a type is the type of.',
      values: {
        CLASS: { value: 'class', description: 'Some node has it as its `rdf:type`.' },
        PROPERTY: { value: 'property', description: 'Some statement has it as its predicate.' },
        DATATYPE: { value: 'datatype', description: 'Some literal has it as its datatype.' },
      } as const,
    }),

    ChangeKind: builder.enumType('ChangeKind', {
      description: 'What happened to a statement.',
      values: {
        ADDED: { value: 'added', description: 'It is new.' },
        CHANGED: {
          value: 'changed',
          description: 'It kept its id, and got another subject, predicate, object or graph.',
        },
        DELETED: { value: 'deleted', description: 'It is gone.' },
      } as const,
    }),
  };
}
