import { KgsqlError } from '../../../core/runtime/errors.js';
import { serialize } from '../../../core/terms/serialize.js';
import { iri, isValidIri, type Term, textOf } from '../../../core/terms/term.js';
import { STANDARD_PREFIXES } from '../../../core/terms/vocabulary.js';
import { formatPath, type Shape, type SparqlConstraint } from '../model.js';
import { SHACL_NAMESPACE, SHAPES_GRAPH, sh, TRUE } from '../vocabulary.js';
import { lowerConstraintQuery } from './read-query.js';
import { BOOLEAN, IRI, LITERAL, NODE, type ShapesGraph, STRING, TEXT } from './shapes-graph.js';

/** A constraint component that the shapes graph declares. */
export interface Component {
  readonly id: Term;
  readonly parameters: readonly { readonly predicate: Term; readonly name: string; readonly isOptional: boolean }[];
}

const OWL_IMPORTS = iri(`${STANDARD_PREFIXES.owl}imports`);
const RESERVED_NAMES = ['this', 'shapesGraph', 'currentShape', 'path', 'PATH', 'value'];

/** SHACL's own components are built in, so their declarations are passed over. */
export function readComponents(graph: ShapesGraph): Component[] {
  const ids = [...graph.instancesOf(sh('ConstraintComponent'))].filter((id) => !id.startsWith(SHACL_NAMESPACE));
  return ids.map((id) => {
    const parameters = graph.values(id, sh('parameter'), NODE).map((parameter) => {
      const predicate = graph.required(parameter, sh('path'), IRI);
      const name = /[\p{L}_][\p{L}\p{N}_.-]*$/u.exec(predicate)?.[0] ?? '';
      if (!/^[^.-]+$/.test(name) || RESERVED_NAMES.includes(name)) {
        throw graph.illFormed(
          parameter,
          sh('path'),
          `gives the name "${name}", which no parameter may have`,
          predicate,
        );
      }
      return { predicate, name, isOptional: graph.optional(parameter, sh('optional'), BOOLEAN) === TRUE };
    });
    if (parameters.every(({ isOptional }) => isOptional)) {
      throw graph.illFormed(id, sh('parameter'), 'must give at least one parameter that is not optional');
    }
    if (new Set(parameters.map(({ name }) => name)).size < parameters.length) {
      throw graph.illFormed(id, sh('parameter'), 'gives two parameters with the same local name');
    }
    return { id, parameters };
  });
}

export function readSparqlConstraints(
  graph: ShapesGraph,
  shape: Shape,
  components: readonly Component[],
): SparqlConstraint[] {
  const own = graph
    .values(shape.id, sh('sparql'), NODE)
    .filter((source) => graph.optional(source, sh('deactivated'), BOOLEAN) !== TRUE)
    .map(
      (source): SparqlConstraint => ({
        kind: 'sparql',
        form: 'select',
        ...readQuery(graph, source, 'select', shape, new Map()),
        parameters: new Map(),
        messages: graph.texts(source, sh('message'), TEXT),
        component: sh('SPARQLConstraintComponent'),
        source,
      }),
    );
  return [...own, ...components.flatMap((component) => readUses(graph, shape, component))];
}

/** As the standard asks, a component with no validator for this kind of shape is ignored. */
function readUses(graph: ShapesGraph, shape: Shape, component: Component): SparqlConstraint[] {
  const [validator] = [`${shape.kind}Validator`, 'validator'].flatMap((name) =>
    graph.values(component.id, sh(name), NODE),
  );
  if (validator === undefined) return [];
  return argumentsOf(graph, shape.id, component).map((parameters) => {
    const form = graph.values(validator, sh('ask')).length > 0 ? 'ask' : 'select';
    const messages = graph.texts(validator, sh('message'), TEXT);
    return {
      kind: 'sparql',
      form,
      ...readQuery(graph, validator, form, shape, parameters),
      parameters,
      messages: messages.length > 0 ? messages : graph.texts(component.id, sh('message'), TEXT),
      component: component.id,
      source: undefined,
    };
  });
}

/** The values of the parameters, for each use of the component. Only one with a single parameter can be used twice. */
function argumentsOf(graph: ShapesGraph, shape: Term, { parameters }: Component): Map<string, Term>[] {
  if (parameters.some(({ predicate, isOptional }) => !isOptional && graph.values(shape, predicate).length === 0)) {
    return [];
  }
  const [first] = parameters;
  if (parameters.length === 1)
    return graph.values(shape, first.predicate).map((value) => new Map([[first.name, value]]));
  const values = new Map<string, Term>();
  for (const { predicate, name } of parameters) {
    const value = graph.optional(shape, predicate);
    if (value !== undefined) values.set(name, value);
  }
  return [values];
}

function readQuery(
  graph: ShapesGraph,
  node: Term,
  form: SparqlConstraint['form'],
  shape: Shape,
  parameters: ReadonlyMap<string, Term>,
): Pick<SparqlConstraint, 'where' | 'variables'> {
  const written = textOf(graph.required(node, sh(form), STRING));
  const path = shape.kind === 'property' ? formatPath(shape.path, serialize) : undefined;
  const text = prologueOf(graph, node) + (path ? written.replace(/[$?]PATH\b/g, () => path) : written);
  const constants = new Map([...parameters, ['currentShape', shape.id], ['shapesGraph', SHAPES_GRAPH]]);
  try {
    return lowerConstraintQuery(text, form, constants, graph.triples);
  } catch (error) {
    if (!(error instanceof KgsqlError)) throw error;
    throw graph.illFormed(node, sh(form), `cannot be run. ${error.message.replace(/\.$/, '')}`);
  }
}

/** It has no line break, so that an error's line is that of the query as written. */
function prologueOf(graph: ShapesGraph, node: Term): string {
  const owners = new Set(graph.values(node, sh('prefixes'), NODE));
  for (const owner of owners) for (const imported of graph.values(owner, OWL_IMPORTS)) owners.add(imported);
  const namespaces = new Map<string, string>();
  for (const declaration of [...owners].flatMap((owner) => graph.values(owner, sh('declare'), NODE))) {
    const prefix = textOf(graph.required(declaration, sh('prefix'), STRING));
    const namespace = textOf(graph.required(declaration, sh('namespace'), LITERAL));
    if (!/^[\p{L}\p{N}_.-]*$/u.test(prefix)) throw graph.illFormed(declaration, sh('prefix'), 'is no valid prefix');
    if (!isValidIri(namespace)) throw graph.illFormed(declaration, sh('namespace'), 'is no absolute IRI');
    if ((namespaces.get(prefix) ?? namespace) !== namespace) {
      throw graph.illFormed(node, sh('prefixes'), `declares the prefix "${prefix}" with two different namespaces`);
    }
    namespaces.set(prefix, namespace);
  }
  return [...namespaces].map(([prefix, namespace]) => `PREFIX ${prefix}: <${namespace}> `).join('');
}
