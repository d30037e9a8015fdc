import { readFile } from 'node:fs/promises';
import { badInput, messageOf } from '../../core/runtime/errors.js';
import { type JsonBuilder, JsonParser } from '../../formats/readers/json/json-parser.js';
import { locate } from '../../formats/staging/document-sink.js';
import { decodeFile } from '../../formats/text/decode.js';
import { checkRules, readRules } from '../../kgsql/access/rules/read-rules.js';
import type { Rule } from '../../kgsql/access/rules/rule.js';
import type { Engine } from '../../kgsql/api.js';
import { warn } from './output.js';

export async function readRulesFile(path: string): Promise<Rule[]> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw badInput(`Cannot read the rules in ${path}: ${messageOf(error)}`);
  });
  return readRules(parseJson(await decodeFile(bytes, path, warn), path), path);
}

/** Throws if a rule uses a prefix that the store lacks. */
export async function checkRulesAgainst(engine: Engine, rules: readonly Rule[]): Promise<void> {
  const reader = await engine.read();
  try {
    checkRules(rules, await reader.prefixes());
  } finally {
    await reader.close();
  }
}

/** Unlike `JSON.parse`, it names the line of a fault, and refuses a repeated member, of which one would be lost. */
function parseJson(text: string, path: string): unknown {
  const documents: unknown[] = [];
  const builder: JsonBuilder<unknown> = {
    scalar: (kind, value) => (kind === 'string' ? value : JSON.parse(value)),
    open(kind) {
      const members = new Map<string | number, unknown>();
      return {
        add(value, key) {
          if (members.has(key)) throw badInput(`${JSON.stringify(key)} is given twice.`);
          members.set(kind === 'array' ? members.size : key, value);
        },
        close: () => (kind === 'array' ? [...members.values()] : Object.fromEntries(members)),
      };
    },
    document: (value) => documents.push(value),
  };
  const parser = new JsonParser(builder, { locate: (error, line) => locate(error, path, line), checkNesting() {} });
  parser.write(text);
  parser.end();
  return documents.length === 1 ? documents[0] : undefined;
}
