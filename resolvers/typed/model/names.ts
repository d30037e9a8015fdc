import { localNameOf, type Term } from '../../../core/terms/term.js';
import { SCALAR_NAMES } from './scalars.js';

const VALID_NAME = /^(?!__)[A-Za-z_]\w*$/;

/** What is added to the name of a type, for the types that go with it. */
const COMPANIONS = [
  'Where',
  'ListWhere',
  'OrderBy',
  'Input',
  'CreateInput',
  'Patch',
  'Connection',
  'Edge',
  'Aggregate',
];

/** The types that the typed API adds whatever the shapes are. */
const FIXED_TYPES = [
  'Removal',
  ...[...SCALAR_NAMES, 'ID'].flatMap((name) => [name, `${name}Where`, `${name}ListWhere`, `${name}Aggregate`]),
];

/** graphql-js would take what every JavaScript object inherits for a field of an input. */
const INHERITED = Object.getOwnPropertyNames(Object.prototype);

export const CLASS_FIELDS = ['id', 'version', 'node', 'history', 'and', 'or', 'not', 'isNull', ...INHERITED];
export const FACT_FIELDS = [...CLASS_FIELDS, 'subject', 'value', 'statement', 'create'];

/** Hands out names that differ from each other: a name that is taken gets `_2`, then `_3`, and so on. */
export class Namespace {
  readonly #taken: Set<string>;

  constructor(
    taken: Iterable<string>,
    private readonly notes: string[],
  ) {
    this.#taken = new Set(taken);
  }

  /** `namesFor` gives all the names that must be free. `subject` says what is named, for a note if it is renamed. */
  claim(wanted: string, subject: string | undefined, namesFor = (name: string): string[] => [name]): string {
    let name = wanted;
    for (let number = 2; namesFor(name).some((each) => this.#taken.has(each)); number++) name = `${wanted}_${number}`;
    for (const each of namesFor(name)) this.#taken.add(each);
    if (name !== wanted && subject !== undefined) {
      this.notes.push(`${subject} is named ${name}, as ${wanted} is taken. A sh:name gives it another name.`);
    }
    return name;
  }
}

/** `taken` has the names of types, and those of root fields as in `Query.node`. */
export function typeNamespace(taken: Iterable<string>, notes: string[]): Namespace {
  return new Namespace([...taken, ...FIXED_TYPES], notes);
}

export function withCompanions(name: string): string[] {
  return [name, ...COMPANIONS.map((suffix) => name + suffix)];
}

export function withCompanionsAndRootFields(name: string): string[] {
  const { one, list, ...mutations } = rootFieldsOf(name);
  return [
    ...withCompanions(name),
    ...[one, list].flatMap((field) => [`Query.${field}`, `Subscription.${field}`]),
    ...Object.values(mutations).map((field) => `Mutation.${field}`),
  ];
}

export function withFacts(fieldName: string): string[] {
  return [fieldName, `${fieldName}Facts`];
}

export function rootFieldsOf(typeName: string): Record<'one' | 'list' | 'create' | 'update' | 'delete', string> {
  // A leading acronym goes to lower case as a whole: XMLFile gives xmlFile.
  const one = typeName.replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (start) => start.toLowerCase());
  return {
    one,
    list: `${one}List`,
    create: `create${typeName}`,
    update: `update${typeName}`,
    delete: `delete${typeName}`,
  };
}

/** A valid name stays as it is, and other text goes to camel case: "Unit price (€)" gives unitPrice. */
export function fieldNameOf(text: string, fallback = 'field'): string {
  if (VALID_NAME.test(text)) return text;
  const [first = fallback, ...rest] = withoutAccents(text).match(/[A-Za-z\d]+/g) ?? [];
  return (first[0].toLowerCase() + first.slice(1) + rest.map(capitalized).join('')).replace(/^\d/, '_$&');
}

export function typeNameOf(text: string): string {
  return capitalized(fieldNameOf(text, 'unnamed'));
}

export function enumValueNameOf(text: string): string {
  if (VALID_NAME.test(text)) return text;
  return (withoutAccents(text).match(/[A-Za-z\d]+/g) ?? ['value']).join('_').replace(/^\d/, '_$&');
}

/** The end of an IRI, as a person would read it. */
export function readableNameOf(term: Term): string {
  return new URLSearchParams(`name=${localNameOf(term).replaceAll('&', ' ')}`).get('name') ?? '';
}

export function capitalized(name: string): string {
  return name[0].toUpperCase() + name.slice(1);
}

function withoutAccents(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').replaceAll('ß', 'ss');
}
