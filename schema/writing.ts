import type { InputFieldBuilder } from '@pothos/core';
import type { Outcome } from '../kgsql/api.js';
import { type Addition, addStatements, type StatementInput } from '../resolvers/writing/add.js';
import { deleteNode, deleteStatements } from '../resolvers/writing/delete.js';
import { updateStatement } from '../resolvers/writing/update.js';
import type { SchemaTypes } from './builder.js';
import { commitField } from './builder.js';
import type { Definitions } from './definitions.js';

const OBJECT_FIELDS = {
  object: { description: 'The object, as an id. Give this or `value`.' },
  value: { type: 'Value', description: 'The object, as a plain value. Give this or `object`.' },
  language: { description: 'The language of `value`, which is then a string.' },
  datatype: { description: 'The datatype of `value`, such as `xsd:date`.' },
} as const;

const CASCADE = 'Also delete each statement whose subject or object is a deleted one, and so on.';

export function defineWriting({ builder, sharedArgs }: Definitions): void {
  const annotationFields = (t: InputFieldBuilder<SchemaTypes, 'InputObject'>) => ({
    predicate: t.id({ required: true, description: 'The property.' }),
    object: t.id(OBJECT_FIELDS.object),
    value: t.field(OBJECT_FIELDS.value),
    language: t.string(OBJECT_FIELDS.language),
    datatype: t.id(OBJECT_FIELDS.datatype),
    id: t.id({
      description: 'The id to give it. A statement that has this id is replaced, and keeps its annotations.',
    }),
    graph: t.id({ description: 'The named graph to put it in. An annotation goes by default where its statement is.' }),
    parallel: t.boolean({ description: 'Add a new statement even if the graph has the triple already.' }),
    annotations: t.field({
      type: ['AnnotationInput'],
      description: 'Statements about this one. Without an `id`, a statement that has any is always new.',
    }),
  });

  builder.inputType('AnnotationInput', {
    description: 'A statement to add about the enclosing one.',
    fields: annotationFields,
  });

  const StatementInputRef = builder.inputRef<StatementInput>('StatementInput').implement({
    description: 'A statement to add. A bare triple that its graph already has is not added again.',
    fields: (t) => ({ subject: t.id({ required: true, description: 'What it is about.' }), ...annotationFields(t) }),
  });

  const AdditionRef = builder.objectRef<Addition>('Addition').implement({
    description: 'What `addStatements` did.',
    fields: (t) => ({
      statements: t.field({
        type: ['Statement'],
        description:
          'The statement for each input, in order, whether it is new or not. Annotations are its `outgoing`.',
        resolve: (outcome) => outcome.statements,
      }),
      inserted: t.exposeInt('inserted', { description: 'How many statements are new, annotations included.' }),
      updated: t.exposeInt('updated', { description: 'How many statements were replaced under their ids.' }),
      warnings: t.exposeStringList('warnings', {
        description: 'What the write did that may be a mistake, such as storing an invalid date.',
      }),
      commit: commitField(t),
    }),
  });

  const DeletionRef = builder.objectRef<Outcome>('Deletion').implement({
    description: 'What a deletion removed.',
    fields: (t) => ({
      statements: t.field({
        type: ['Statement'],
        description: 'Every removed statement as it was, so that a cache can evict it.',
        resolve: (outcome) => outcome.statements,
      }),
      deleted: t.exposeInt('deleted', { description: 'How many they are.' }),
      commit: commitField(t),
    }),
  });

  builder.mutationFields((t) => ({
    addStatements: t.field({
      type: AdditionRef,
      nullable: true,
      description: 'Adds statements with their annotations: all of them, or on an error none.',
      args: { statements: t.arg({ type: [StatementInputRef], required: true, description: 'What to add.' }) },
      resolve: (_root, { statements }, scope) => addStatements(statements, scope),
    }),
    updateStatement: t.field({
      type: 'Statement',
      nullable: true,
      description:
        'Changes the given parts of a statement. It keeps its id, its annotations and its unit. A `value` with no ' +
        '`language` or `datatype` keeps those of the old one, if it fits them.',
      args: {
        ...sharedArgs.id,
        subject: t.arg.id({ description: 'The new subject.' }),
        predicate: t.arg.id({ description: 'The new predicate.' }),
        object: t.arg.id(OBJECT_FIELDS.object),
        value: t.arg(OBJECT_FIELDS.value),
        language: t.arg.string(OBJECT_FIELDS.language),
        datatype: t.arg.id(OBJECT_FIELDS.datatype),
        graph: t.arg.id({ description: 'The graph to move it to. An explicit null is the default graph.' }),
      },
      resolve: (_root, args, scope) => updateStatement(args, scope),
    }),
    deleteStatements: t.field({
      type: DeletionRef,
      nullable: true,
      description: 'Deletes statements. If an id is no statement’s, it fails with `BAD_INPUT` and deletes nothing.',
      args: {
        ids: t.arg.idList({ required: true, description: 'The ids of the statements.' }),
        cascade: t.arg.boolean({ defaultValue: false, description: CASCADE }),
      },
      resolve: (_root, args, scope) => deleteStatements(args, scope),
    }),
    deleteNode: t.field({
      type: DeletionRef,
      nullable: true,
      description:
        'Deletes the statements that have a node as their subject or object, and the node if it is a statement.',
      args: { ...sharedArgs.id, cascade: t.arg.boolean({ defaultValue: true, description: CASCADE }) },
      resolve: (_root, args, scope) => deleteNode(args, scope),
    }),
  }));
}
