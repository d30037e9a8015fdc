import { describe, expect, it } from 'vitest';
import { importFiles } from '../../../formats/import/import-files.js';
import type { Engine } from '../../../kgsql/api.js';
import { createEngine } from '../../../kgsql/engine.js';
import { NO_SHAPES } from '../../../kgsql/shapes/model.js';
import { storedShapes } from '../../../kgsql/shapes/stored-shapes.js';
import type { Probe } from '../../../storage/source.js';
import type { Store } from '../../../storage/store.js';
import { lines, run, times } from '../../support/commands.js';
import { startService } from '../../support/service.js';
import { storedStatements } from '../../support/shared-engine.js';
import { PROLOGUE } from '../../support/short-terms.js';
import { emptyEngine, emptyLocation, engineAt } from '../../support/stores.js';
import { reading, refusal, SHAPES_PROLOGUE, SUPPLIERS, setShapes } from './support.js';

const ACME = `INSERT { :acme a :Supplier ; :name "Acme" ; [:e :shipment] :bolt . :bolt a :Part .
  :e [:q :quantity] 500 . :q :source "Note 7731" } WHERE {}`;
const SH = 'PREFIX sh: <http://www.w3.org/ns/shacl#> ';

async function guarded(engine?: Engine): Promise<Engine> {
  const own = engine ?? (await emptyEngine());
  await setShapes(own, SUPPLIERS);
  await run(own, ACME);
  return own;
}

/** An engine on the same store, with some of the store's members replaced. */
function engineWith({ store }: Engine, overrides: Partial<Store>): Engine {
  const { kind, transactionCapacity } = store;
  return createEngine({
    kind,
    transactionCapacity,
    read: store.read.bind(store),
    write: store.write.bind(store),
    ...overrides,
  } as Store);
}

describe('a commit under shapes', () => {
  it('is refused with each violation, and writes nothing', async () => {
    const engine = await guarded();
    const before = await storedStatements(engine);
    const error = await refusal(run(engine, 'INSERT DATA { :tejo a :Supplier . :acme :name 5 }'));
    expect(error.code).toBe('INVALID');
    const [name, acme] = ['http://example.org/name', 'http://example.org/acme'];
    expect(error.details.violations).toHaveLength(3);
    expect(error.details.violations).toEqual(
      expect.arrayContaining([
        {
          node: 'http://example.org/tejo',
          path: name,
          value: null,
          message: ':tejo needs at least 1 value of :name, and has none.',
        },
        { node: acme, path: name, value: null, message: ':acme may have at most 1 value of :name, and has 2.' },
        {
          node: acme,
          path: name,
          value: '"5"^^<http://www.w3.org/2001/XMLSchema#integer>',
          message: ':acme has :name 5, which is not a valid xsd:string.',
        },
      ]),
    );
    expect(await storedStatements(engine)).toEqual(before);
  });

  it('checks statements as instances of their predicates, and names them by what they say', async () => {
    const engine = await guarded();
    expect((await refusal(run(engine, 'DELETE WHERE { :q :source ?s }'))).message).toBe(
      'The change would break the shapes. << << :acme :shipment :bolt >> :quantity 500 >> needs at least 1 value of :source, and has none.',
    );
  });

  it('is judged by its end, not by its steps', async () => {
    const engine = await guarded();
    await run(engine, 'DELETE WHERE { :acme :name ?n } ; INSERT DATA { :acme :name "Acme Ltd" }');
    expect(await lines(engine, 'SELECT ?n { :acme :name ?n }')).toEqual(['"Acme Ltd"']);
  });

  it('checks the nodes that reach a change by a class or a subclass', async () => {
    const engine = await guarded();
    await refusal(run(engine, 'DELETE DATA { :bolt a :Part }'));
    await run(engine, 'DELETE DATA { :bolt a :Part } ; INSERT DATA { :bolt a :Screw . :Screw rdfs:subClassOf :Part }');
    await refusal(run(engine, 'DELETE DATA { :Screw rdfs:subClassOf :Part }'));
    await refusal(run(engine, 'DELETE DATA { :Screw rdfs:subClassOf :Part . :bolt a :Screw }'));
    await run(engine, 'INSERT DATA { :tejo a :Mill }');
    await refusal(run(engine, 'INSERT DATA { :Mill rdfs:subClassOf :Supplier }'));
  });

  it('goes through with a warning or a note, and reports it', async () => {
    const engine = await emptyEngine();
    await setShapes(
      engine,
      `:S sh:targetClass :Part ; sh:property [ sh:path :name ; sh:minCount 1 ; sh:severity sh:Warning ; sh:message "Name it." ] ,
         [ sh:path :colour ; sh:minCount 1 ; sh:severity sh:Info ; sh:message "Paint it." ] .`,
    );
    const { inserted, warnings } = await run(engine, 'INSERT DATA { :bolt a :Part }');
    expect([inserted, warnings.toSorted()]).toEqual([1, [':bolt: Name it.', ':bolt: Paint it.']]);
  });

  it('is not checked if it is restored from a backup, though the shapes that it brings hold afterwards', async () => {
    const engine = await emptyEngine();
    const update = `${SHAPES_PROLOGUE} INSERT DATA { :acme a :Supplier . GRAPH kgsql:shapes { ${SUPPLIERS} } }`;
    await engine.write((writer) => writer.execute(update), { restores: { number: 1, time: 0, isBase: false } });
    expect(await lines(engine, 'SELECT ?s { ?s a :Supplier }')).toEqual([':acme']);
    await refusal(run(engine, 'INSERT DATA { :tejo a :Supplier }'));
  });

  it('lists a hundred violations at most', async () => {
    const engine = await guarded();
    const error = await refusal(run(engine, `INSERT DATA { ${times(150, (index) => `:s${index} a :Supplier`)} }`));
    expect(error.violations).toHaveLength(100);
    expect(error.message).toContain('There are more than 100 violations in all.');
  });

  it('reads as little in a large graph, and at a node with many links, as in a small one', async () => {
    const engine = await guarded();
    let rows = 0;
    const counting = engineWith(engine, {
      write: (budget, work, options) =>
        engine.store.write(
          budget,
          (transaction) => {
            const match = transaction.match.bind(transaction);
            transaction.match = async function* (probe: Probe) {
              for await (const matches of match(probe)) {
                rows += matches.size;
                yield matches;
              }
            };
            return work(transaction);
          },
          options,
        ),
    });
    const rowsRead = async (serial: number) => {
      rows = 0;
      await run(
        counting,
        `INSERT DATA { :new${serial} a :Supplier ; :name "New" . :acme [:n${serial} :shipment] :bolt . :n${serial} [:m${serial} :quantity] 1 . :m${serial} :source "s" }`,
      );
      return rows;
    };
    const few = await rowsRead(1);
    await run(
      engine,
      `INSERT DATA { ${times(300, (index) => `:s${index} a :Supplier ; :name "S" . :p${index} a :Part . :acme [:a${index} :shipment] :p${index} . :a${index} [:b${index} :quantity] 1 . :b${index} :source "s"`)} }`,
    );
    expect(few).toBeGreaterThan(0);
    expect(await rowsRead(2)).toBeLessThanOrEqual(few);
  });

  it('cannot break a shape together with a concurrent one', async () => {
    const location = await emptyLocation();
    const engines = [await engineAt(location), await engineAt(location)];
    await setShapes(engines[0], ':S sh:targetSubjectsOf :owner ; sh:property [ sh:path :owner ; sh:maxCount 1 ] .');
    const claims = Array.from({ length: 12 }, (_, index) =>
      run(engines[index % 2], `INSERT DATA { :car${index >> 2} :owner :p${index} }`),
    );
    const codes = await Promise.all(
      claims.map((claim) =>
        claim.then(
          () => 'done',
          ({ code }) => code,
        ),
      ),
    );
    expect(codes.toSorted()).toEqual([...Array(9).fill('INVALID'), ...Array(3).fill('done')]);
    expect(await lines(engines[1], 'SELECT ?car { ?car :owner ?p } ORDER BY ?car')).toEqual([
      ':car0',
      ':car1',
      ':car2',
    ]);
  });

  it('is refused by every route', async () => {
    const service = await startService();
    const engine = await guarded(service.engine);
    const before = await storedStatements(engine);
    const { errors } = await service.graphql(
      'mutation { addStatements(statements: [{ subject: ":acme", predicate: ":name", value: "Two" }]) { inserted } }',
    );
    expect(errors[0].extensions).toMatchObject({ code: 'INVALID', violations: [{ node: 'http://example.org/acme' }] });
    for (const response of [
      await service.post('/sparql', 'application/sparql-update', `${PROLOGUE} INSERT DATA { :tejo a :Supplier }`),
      await service.post('/store?default', 'text/turtle', `${PROLOGUE} :tejo a :Supplier .`),
    ]) {
      expect([response.status, await response.text()]).toEqual([422, expect.stringContaining('INVALID: ')]);
    }
    expect(await storedStatements(engine)).toEqual(before);

    const { commit } = await run(engine, 'INSERT DATA { :tejo :name "Tejo" }');
    await run(engine, 'INSERT DATA { :tejo a :Supplier }');
    await refusal(engine.write((writer) => writer.revert(commit!.number)));
  });
});

describe('the shapes graph', () => {
  it('is the only one that is enforced, and is not itself data', async () => {
    const engine = await emptyEngine();
    const shape = ':S sh:targetSubjectsOf sh:path, :p ; sh:nodeKind sh:Literal ; sh:property :P . :P sh:path :p';
    await run(engine, `${SH} INSERT DATA { GRAPH :other { ${shape} } :a :p :b }`);
    await run(engine, `${SH} DROP ALL ; INSERT DATA { GRAPH kgsql:shapes { ${shape} } }`);
    await refusal(run(engine, 'INSERT DATA { GRAPH :g { :a :p :b } }'));
    await run(engine, 'DROP GRAPH kgsql:shapes ; INSERT DATA { :a :p :b }');
  });

  it('refuses shapes that the data breaks, or that are ill-formed, and keeps the old ones', async () => {
    const engine = await guarded();
    const before = await reading(engine, storedShapes);
    const broken = await refusal(
      setShapes(engine, ':S sh:targetClass :Part ; sh:property [ sh:path :name ; sh:minCount 1 ] .'),
    );
    expect(broken.message).toBe(
      'The data does not fit the new shapes. :bolt needs at least 1 value of :name, and has none.',
    );
    const illFormed = await refusal(
      run(engine, `${SH} INSERT DATA { GRAPH kgsql:shapes { :SupplierShape sh:datatype 7 } }`),
    );
    expect(illFormed.message).toBe(
      'The shapes are ill-formed. In :SupplierShape, sh:datatype must be an IRI, but is 7.',
    );
    expect(await reading(engine, storedShapes)).toBe(before);
  });

  it('gives the same object until any engine changes it', async () => {
    const location = await emptyLocation();
    const [one, other] = [await engineAt(location), await engineAt(location)];
    expect(await reading(other, storedShapes)).toBe(NO_SHAPES);
    await guarded(one);
    const shapes = await reading(other, storedShapes);
    expect(shapes.targeted).toHaveLength(3);
    await run(one, 'INSERT DATA { :a :b :c }');
    expect(await reading(other, storedShapes)).toBe(shapes);
    await run(one, `${SH} INSERT DATA { GRAPH kgsql:shapes { :QuantityShape sh:deactivated true } }`);
    expect((await reading(other, storedShapes)).targeted).toHaveLength(2);
    const past = await other.read({ asOf: 2 });
    expect(await storedShapes(past).finally(() => past.close())).toBe(shapes);
  });

  it('is enforced in a store that an older release left without a stamp', async () => {
    const engine = await guarded();
    await engine.write(async (writer) => {
      for (const key of (await writer.snapshot.settings('shapes')).keys()) await writer.set('shapes', key, undefined);
    });
    expect((await reading(engine, storedShapes)).targeted).toHaveLength(3);
    await refusal(run(engine, 'INSERT DATA { :tejo a :Supplier }'));
  });
});

describe('an import that is larger than a transaction', () => {
  const names = times(12, (index) => `:s${index} :name "S"`);
  const types = times(12, (index) => `:s${index} a :Supplier`);
  const load = (engine: Engine, trig: string) =>
    importFiles(engineWith(engine, { transactionCapacity: 5 }), [
      {
        name: 'data.trig',
        async *open() {
          yield Buffer.from(SHAPES_PROLOGUE + trig);
        },
      },
    ]);

  it('is stored if it conforms as a whole', async () => {
    expect(await load(await guarded(), `${types} . ${names} .`)).toMatchObject({ inserted: 24 });
  });

  it('leaves the store as it was if its end breaks a shape', async () => {
    const engine = await guarded();
    const before = await storedStatements(engine);
    await expect(load(engine, `${names} . ${types} . :last a :Supplier .`)).rejects.toMatchObject({
      code: 'INVALID',
      message: expect.stringMatching(/:last needs .* Nothing was imported\.$/),
      details: { violations: [{ node: 'http://example.org/last' }] },
    });
    expect(await storedStatements(engine)).toEqual(before);
  });

  it('is judged as a whole by the shapes that it brings', async () => {
    const engine = await emptyEngine();
    const trig = `${types} . GRAPH kgsql:shapes { ${SUPPLIERS} }`;
    await expect(load(engine, trig)).rejects.toMatchObject({ code: 'INVALID' });
    expect(await storedStatements(engine)).toEqual([]);
    await load(engine, `${trig} ${names} .`);
    await refusal(run(engine, 'INSERT DATA { :tejo a :Supplier }'));
  });
});
