import { describe, expect, it } from 'vitest';
import type { ImportOptions } from '../../../formats/import/stage-files.js';
import { inputOf, PREFIXES, read, readAll } from '../../support/formats/documents.js';

const trig = (text: string, options?: ImportOptions) => read('a.trig', PREFIXES + text, options);
const apart = (id: string, graph = '') =>
  ['subject :a', 'predicate :p', 'object :b'].map((part) => `${id} kgsql:${part}${graph}`);

describe('RDF 1.2 reifiers', () => {
  it.each([
    [':a :p :b ~ :e .', [':a :p :b ~:e']],
    [':a :p :b {| :since 2020 |} .', [':a :p :b ~_:1', '_:1 :since 2020']],
    [':a :p :b ~ :e ~ :f .', [':a :p :b ~:e', ':a :p :b ~:f']],
    [':a :p :b ~ :e {| :by :c ~ :f |} .', [':a :p :b ~:e', ':e :by :c ~:f']],
    [':a :p :b ~ :e . :a :p :b ~ :e .', [':a :p :b ~:e', ':a :p :b']],
    [':e rdf:reifies <<( :a :p :b )>> . :x :p 1 . :a :p :b .', [':a :p :b ~:e', ':x :p 1']],
    [':a :p :b ~ :e . :x :p 1 . << :a :p :b ~ :f >> :q 2 .', [':a :p :b ~:e', ':a :p :b ~:f', ':x :p 1', ':f :q 2']],
    [':g { :a :p :b ~ :e }', [':a :p :b ~:e @:g']],
  ])('become ids in %s', async (text, lines) => {
    expect(await trig(text)).toMatchObject({ lines, unasserted: 0 });
  });

  it('find their triple in another file of the import', async () => {
    const files = [':e rdf:reifies <<( :a :p :b )>> .', ':a :p :b .'].map((text, index) =>
      inputOf(`${index}.ttl`, PREFIXES + text),
    );
    expect((await readAll(files)).lines).toEqual([':a :p :b ~:e']);
  });

  it('keep a triple apart that is not asserted, or only in another graph', async () => {
    expect(await trig('<< :a :p :b >> :by :c .')).toMatchObject({
      lines: ['_:1 :by :c', ...apart('_:1')],
      unasserted: 1,
    });
    expect((await trig(':a :p :b . :g { << :a :p :b ~ :e >> . }')).lines).toEqual([':a :p :b', ...apart(':e', ' @:g')]);
  });

  it.each([
    [':a :p :b ~ :e . :a :p :c ~ :e .', [':a :p :b ~:e', ':e rdf:reifies <<( :a :p :c )>>', ':a :p :c']],
    [':a :p :b ~ :e . :g { :a :p :b ~ :e }', [':a :p :b ~:e', ':e rdf:reifies <<( :a :p :b )>> @:g', ':a :p :b @:g']],
  ])('keep a further triple as a triple term in %s', async (text, lines) => {
    expect((await trig(text)).lines).toEqual(lines);
  });
});

describe('triple terms', () => {
  it.each([
    [':x :says <<( :a :p :b )>> .', [':x :says <<( :a :p :b )>>']],
    ['_:x :says <<( _:x :p <<( _:y :p 1 )>> )>> .', ['_:1 :says <<( _:1 :p <<( _:2 :p 1 )>> )>>']],
    [':x :says <<( :a :p :b )>> ~ :e .', [':x :says <<( :a :p :b )>> ~:e']],
  ])('are values in %s', async (text, lines) => {
    expect((await trig(text)).lines).toEqual(lines);
  });
});

describe('classic reification', () => {
  const description = ':e a rdf:Statement ; rdf:subject :a ; rdf:predicate :p ; rdf:object :b ; :by :c .';
  const collapseReification = true;

  it('stays as it is without the flag', async () => {
    expect((await trig(`:a :p :b . ${description}`)).lines).toHaveLength(6);
  });

  it('becomes the id with it', async () => {
    expect((await trig(`${description} :a :p :b .`, { collapseReification })).lines).toEqual([
      ':a :p :b ~:e',
      ':e :by :c',
    ]);
  });

  it('does not make a fact of a triple that is not asserted', async () => {
    expect((await trig(description, { collapseReification })).lines).toEqual([':e :by :c', ...apart(':e')]);
  });

  it.each([':e rdf:subject :a ; rdf:object :b .', ':e rdf:subject :a, :b ; rdf:predicate :p ; rdf:object :b .'])(
    'stays, with a warning, in %s',
    async (text) => {
      const { lines, warnings } = await trig(text, { collapseReification });
      expect(lines).toEqual((await trig(text)).lines);
      expect(warnings).toEqual([expect.stringContaining('exactly one triple')]);
    },
  );
});
