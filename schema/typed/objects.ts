import { historyOf } from '../../resolvers/history/node-history.js';
import { type GraphNode, idOf } from '../../resolvers/nodes/graph-node.js';
import { batched } from '../../resolvers/request/batch.js';
import { type ClassType, type FactType, type Field, isLink, type Property } from '../../resolvers/typed/model/model.js';
import {
  fieldValuesOf,
  languagesOf,
  objectTypesOf,
  statementsOf,
  versionsOf,
} from '../../resolvers/typed/reading/fields.js';
import { factsOf, type ListArguments, linksOf } from '../../resolvers/typed/reading/listings.js';
import { connectionTypeOf, listArgumentsOf } from './connections.js';
import { outputTypeOf } from './leaves.js';
import type { FieldSpec, FieldSpecs, Registry } from './registry.js';

type Nodes = readonly GraphNode[];

/** Declares the object types and the interfaces. */
export class ObjectTypes {
  /** Types that inherit a property share its resolvers, so the executor runs each once for all of them. */
  readonly #fieldsByProperty = new Map<Property, FieldSpecs>();
  readonly #common: FieldSpecs;

  constructor(private readonly registry: Registry) {
    this.#common = {
      id: { type: 'ID', description: 'A full IRI, or a blank node label.', resolve: idOf },
      version: {
        type: 'Int',
        description: 'Changes whenever `history` grows. Pass it as `ifVersion`, so as not to overwrite a later change.',
        resolve: batched(versionsOf),
      },
      history: {
        type: 'ChangeConnection',
        description: 'The changes to its statements and to their annotations, newest first.',
        args: registry.definitions.sharedArgs.page,
        resolve: batched(historyOf),
      },
    };
  }

  defineClass(type: ClassType): void {
    const { name, description, objectName } = type;
    const fields = {
      ...this.#common,
      node: {
        type: 'Node',
        description: 'The same node in the untyped API, with all its statements.',
        resolve: itself,
      },
      ...this.#fieldsOf(type.properties),
    };
    const interfaces = type.interfaces.map((each) => each.name);
    if (type.subtypes.length === 0) {
      this.registry.object(name, description, fields, interfaces);
      return;
    }
    this.registry.interface(name, description, fields, interfaces, (nodes, scope) => objectTypesOf(type, nodes, scope));
    const others = `An instance of \`${name}\` that is of none of its other types.`;
    this.registry.object(objectName, others, fields, [...interfaces, name]);
  }

  defineFact({ name, description, subject, value, properties }: FactType): void {
    this.registry.object(name, description, {
      ...this.#common,
      subject: this.#plainField(subject),
      value: this.#plainField(value),
      ...(value.type.name === 'Text' && {
        language: {
          type: 'String',
          isNullable: true,
          description: 'The language of `value`.',
          resolve: batched(languagesOf),
        },
      }),
      statement: {
        type: 'Statement',
        description: 'The same fact in the untyped API.',
        resolve: batched(statementsOf),
      },
      ...this.#fieldsOf(properties),
    });
  }

  #fieldsOf(properties: readonly Property[]): FieldSpecs {
    const fields: FieldSpecs = {};
    for (const property of properties) {
      const own = this.#fieldsByProperty.get(property) ?? this.#newFields(property);
      this.#fieldsByProperty.set(property, own);
      Object.assign(fields, own);
    }
    return fields;
  }

  #newFields(property: Property): FieldSpecs {
    const { registry } = this;
    const { name, description, type, isMany, facts } = property;
    return {
      [name]:
        isMany && isLink(type)
          ? {
              type: connectionTypeOf(type, registry),
              description,
              args: listArgumentsOf(type, registry),
              resolve: batched((nodes: Nodes, args: ListArguments, scope) => linksOf(property, nodes, args, scope)),
            }
          : this.#plainField(property),
      ...(facts && {
        [facts.name]: {
          type: connectionTypeOf(facts.type, registry),
          description: `The statements behind \`${name}\`, with their annotations.`,
          args: listArgumentsOf(facts.type, registry),
          resolve: batched((nodes: Nodes, args: ListArguments, scope) => factsOf(facts, nodes, args, scope)),
        },
      }),
    };
  }

  #plainField(field: Field): FieldSpec {
    const { description, type, isMany, isRequired, isPerLanguage } = field;
    return {
      type: outputTypeOf(type, this.registry),
      description,
      isList: isMany,
      isNullable: !isMany && !isRequired,
      args: isPerLanguage ? this.registry.definitions.sharedArgs.language : {},
      resolve: batched((nodes: Nodes, args: { language?: string[] }, scope) =>
        fieldValuesOf(field, nodes, args, scope),
      ),
    };
  }
}

function itself(node: GraphNode): GraphNode {
  return node;
}
