import { badInput } from '../../../core/runtime/errors.js';

const DECLARATION = /<!--[\s\S]*?(?:-->|$)|<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)'|(?:SYSTEM|PUBLIC)\s)/g;
const REFERENCE = /&(?:#x([0-9a-fA-F]{1,6})|#([0-9]{1,7})|([^\s&;#]+));/g;
/** Entities may give this many characters, and beyond that ten for each character of the document. */
const FREE_EXPANSION = 2 ** 20;
const AMPLIFICATION = 10;
const MAX_ENTITY_DEPTH = 16;

/** The entities of a DOCTYPE. External ones are refused, and the total text that they expand to is limited. */
export class XmlEntities {
  #allowance = FREE_EXPANSION;

  noteInput(characters: number): void {
    this.#allowance += characters * AMPLIFICATION;
  }

  /** Adds the declared entities to the XML parser's table, as getters, so that each use is accounted for. */
  declare(doctype: string, table: Record<string, string>): void {
    let depth = 0;
    for (const [, name, doubleQuoted, singleQuoted] of doctype.matchAll(DECLARATION)) {
      if (name === undefined || name in table) continue;
      const value = doubleQuoted ?? singleQuoted;
      const expand = (): string => {
        if (value === undefined) throw badInput(`The XML entity &${name}; is external, and those are never read.`);
        this.#allowance -= value.length + 1;
        if (this.#allowance < 0 || ++depth > MAX_ENTITY_DEPTH) {
          throw badInput(
            `The XML entity &${name}; refers to itself, or expands to far more text than the document has.`,
          );
        }
        const text = value.replace(REFERENCE, (reference, hex?: string, decimal?: string, inner?: string) =>
          inner === undefined
            ? characterOf(Number(decimal ?? `0x${hex}`))
            : (table[inner] ?? undefinedEntity(reference)),
        );
        depth--;
        return text;
      };
      Object.defineProperty(table, name, { get: expand });
    }
  }
}

function characterOf(codePoint: number): string {
  if (codePoint > 0x10ffff) throw badInput(`An XML entity refers to the character ${codePoint}, which does not exist.`);
  return String.fromCodePoint(codePoint);
}

function undefinedEntity(reference: string): never {
  throw badInput(`The XML entity ${reference} is not declared.`);
}
