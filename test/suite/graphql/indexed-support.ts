import fc from 'fast-check';
import type { Engine } from '../../../kgsql/api.js';
import { createEngine } from '../../../kgsql/engine.js';
import type { Snapshot } from '../../../storage/store.js';
import { times } from './support.js';

export const ITEMS = 400;

export const SHAPES = `
  :ItemShape sh:targetClass :Item ; sh:property [ sh:path :title ; sh:datatype xsd:string ; sh:maxCount 1 ] ,
    [ sh:path :stars ; sh:datatype xsd:integer ; sh:maxCount 1 ] ,
    [ sh:path :note ; sh:datatype rdf:langString ; sh:uniqueLang true ] ,
    [ sh:path :shop ; sh:class :Shop ; sh:maxCount 1 ] .
  :ShopShape sh:targetClass :Shop ; sh:property [ sh:path :size ; sh:datatype xsd:integer ; sh:maxCount 1 ] .`;

const WORDS = ['able', 'Abbey', 'ábaco', 'bolt', 'Boat', 'cab', '😀', '\uFFFD', 'zinc'];
/** Values of every kind, some of them different terms that tie. */
const MIXED = ['1', '1.0', '1e0', '2', '-3.5', 'true', '"1"', '"a"@en', ':s1', '"2024-01-02"^^xsd:date', '"x"^^:odd'];

/** Whole numbers below a bound, the same on every run. */
export function randomNumbers(seed: number): (bound: number) => number {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 20_011 });
  let next = 0;
  return (bound) => numbers[next++ % numbers.length] % bound;
}

/** An item's statements. Each property may be missing, and `:mixed` may have several values. */
export function itemText(item: number, random: (bound: number) => number): string {
  const text = (): string => times(1 + random(4), () => WORDS[random(WORDS.length)]);
  const properties = [
    random(20) > 0 ? `a ${random(8) > 0 ? ':Item' : ':Other'}` : `[:typing${item} a] :Item ; [:again${item} a] :Item`,
    random(20) > 0 && `:title "${text()} ${random(900)}"`,
    random(8) > 0 && `:stars ${random(3) > 0 ? random(5) : random(30)}`,
    random(4) === 0 && `:note "${text()}"@en, "${text()}"@de`,
    random(2) === 0 && `:shop :s${random(3) > 0 ? 0 : random(6)}`,
    random(2) === 0 && `:mixed ${MIXED[random(MIXED.length)]}, ${MIXED[random(MIXED.length)]}`,
  ];
  return `:i${item} ${properties.filter(Boolean).join(' ; ')} .`;
}

export function graphText(random: (bound: number) => number): string {
  return `${times(6, (shop) => `[:s${shop} :Shop] :size ${shop} .`)} ${times(ITEMS, (item) => itemText(item, random))}`;
}

/** An engine on the same store, whose readers lack every ability that derived indexes and walks need. */
export function withoutIndexes({ store }: Engine): Engine {
  const hide = (snapshot: Snapshot): Snapshot =>
    new Proxy(snapshot, {
      get(target: any, name) {
        if (name === 'tracker' || name === 'findTexts') return undefined;
        return typeof target[name] === 'function' ? target[name].bind(target) : target[name];
      },
    });
  return createEngine(
    Object.assign(Object.create(store), { read: async (budget: any) => hide(await store.read(budget)) }),
  );
}
