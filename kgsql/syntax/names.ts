import { badInput } from '../../core/runtime/errors.js';
import { iri, isIri, isValidIri, languageLiteral, literal, type Term } from '../../core/terms/term.js';
import { tripleTerm } from '../../core/terms/triple-term.js';
import { DEFAULT_NAMESPACE, STANDARD_PREFIXES } from '../../core/terms/vocabulary.js';
import type { Prologue } from './ast/commands.js';
import type { IriReference, Name, PrefixedName, Value } from './ast/terms.js';
import { Base } from './base.js';
import { closest } from './closest.js';
import { errorAt, type Problem, truncate } from './location.js';
import type { MemoryCounter } from './memory-counter.js';
import { isBlankLabel } from './tokens.js';

const BUILT_IN_PREFIXES: ReadonlyMap<string, string> = new Map([
  ...Object.entries(STANDARD_PREFIXES),
  ['', DEFAULT_NAMESPACE],
]);

/** What a prefix means in KGSQL when the command does not declare it. */
export function impliedNamespace(prefix: string, stored: ReadonlyMap<string, string>): string | undefined {
  return stored.get(prefix) ?? BUILT_IN_PREFIXES.get(prefix);
}

export function undeclaredPrefix(prefix: string, known: readonly string[]): Problem {
  const name = truncate(prefix);
  const meant = closest(prefix, known);
  const namespace = (prefix && BUILT_IN_PREFIXES.get(prefix)) || '…';
  return {
    message: `The prefix ${name}: is not declared.`,
    hint: meant ? `Did you mean ${truncate(meant)}:?` : `Start the command with PREFIX ${name}: <${namespace}>.`,
  };
}

/** Turns what was written into terms, by the base and the prefixes that are in force. */
export class Names {
  private readonly declared = new Map<string, string>();
  private currentBase: Base | undefined;

  constructor(
    private readonly text: string,
    private readonly stored: ReadonlyMap<string, string>,
    private readonly memory: MemoryCounter,
    baseIri?: string,
  ) {
    if (baseIri === undefined) return;
    if (!isValidIri(baseIri)) throw badInput(`The base '${truncate(baseIri)}' is not an absolute IRI.`);
    this.currentBase = new Base(baseIri, memory);
  }

  get base(): string | undefined {
    return this.currentBase?.iri;
  }

  declare(prologue: Prologue): void {
    for (const { prefix, iri: reference } of prologue) {
      const absolute = this.iri(reference);
      if (prefix === undefined) this.currentBase = new Base(absolute, this.memory);
      else this.declared.set(prefix, absolute);
    }
  }

  term(value: Value): Term {
    switch (value.kind) {
      case 'constant':
        return value.term;
      case 'literal':
        if (value.language) return languageLiteral(value.text, value.language);
        return literal(value.text, value.datatype && this.iri(value.datatype));
      case 'iri':
        return isBlankLabel(value.value) ? iri(value.value) : this.iri(value);
      case 'prefixedName':
        return this.iri(value);
      case 'tripleValue': {
        const [subject, predicate, object] = value.parts.map((part) => this.term(part));
        if (isIri(predicate)) return tripleTerm(subject, predicate, object);
        throw errorAt(this.text, value.parts[1].start, { message: 'The predicate of a triple term must be an IRI.' });
      }
    }
  }

  /** For the places where `<_:b7>` may not stand. */
  iri(name: Name): Term {
    const text = name.kind === 'iri' ? this.absolute(name) : this.namespace(name) + name.local;
    this.memory.charge(text.length, name);
    return iri(text);
  }

  namespace({ prefix, start }: PrefixedName): string {
    const namespace = this.declared.get(prefix) ?? impliedNamespace(prefix, this.stored);
    if (namespace !== undefined) return namespace;
    const known = [...this.declared.keys(), ...this.stored.keys(), ...BUILT_IN_PREFIXES.keys()];
    throw errorAt(this.text, start, undeclaredPrefix(prefix, known));
  }

  /** Every prefix that is in force, with its namespace. */
  allNamespaces(): [prefix: string, namespace: string][] {
    return [...new Map([...BUILT_IN_PREFIXES, ...this.stored, ...this.declared])];
  }

  private absolute(reference: IriReference): string {
    const { value, start } = reference;
    if (isValidIri(value)) return value;
    const isRelative = !/^[^/?#]*:/.test(value);
    if (isRelative && this.base === undefined) {
      throw errorAt(this.text, start, {
        message: `<${truncate(value)}> is a relative IRI, and there is no base to resolve it against.`,
        hint: 'Write the whole IRI, or start the command with BASE <http://example.org/>.',
      });
    }
    const resolved = (isRelative && this.currentBase?.resolve(reference)) || value;
    if (isValidIri(resolved)) return resolved;
    throw errorAt(this.text, start, { message: `<${truncate(value)}> is not a valid IRI.` });
  }
}
