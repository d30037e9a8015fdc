// The proof of writing, of subscriptions and of the past: random updates by a random user, judged by an independent model.

import { expect, test } from 'vitest';
import { KgsqlError } from '../../../core/runtime/errors.js';
import { serialize } from '../../../core/terms/serialize.js';
import type { Statement } from '../../../core/terms/statement.js';
import { isBlankNode, literal, type Term } from '../../../core/terms/term.js';
import type { FeedEvent } from '../../../kgsql/history/log-watcher.js';
import { type Asker, Model } from '../../support/access/model.js';
import { type Chooser, chooser, ex, NODES, randomAsker, randomGraph, USERS } from '../../support/access/random.js';
import { rulesFor } from '../../support/access/users.js';
import { storedStatements } from '../../support/shared-engine.js';
import { emptyEngine, storeKind } from '../../support/stores.js';

const ROUNDS = Number(process.env.ACCESS_ROUNDS ?? (storeKind === 'neo4j' ? 2 : 12));
const FIRST_SEED = Number(process.env.ACCESS_SEED ?? 1);
const UPDATES = storeKind === 'neo4j' ? 20 : 40;

const textOf = ({ id, subject, predicate, object, graph }: Statement) =>
  [id, subject, predicate, object, graph].join(' ');
const without = (statements: readonly Statement[], others: readonly Statement[]) => {
  const known = new Set(others.map(textOf));
  return statements.filter((statement) => !known.has(textOf(statement)));
};

function randomUpdate(
  { pick, below }: Chooser,
  graph: readonly Statement[],
  own: readonly Statement[],
  user = USERS[0],
): string {
  const name = (term: Term) => (isBlankNode(term) ? `<${term}>` : serialize(term));
  const statement = () => pick(own.length > 0 && below(4) > 0 ? own : graph);
  const [id, me] = [() => name(statement().id), serialize(literal(user))];
  const node = () => name(pick([statement().subject, statement().subject, pick(NODES), ex(`new${below(1000)}`)]));
  const foreign = () => name(pick(graph)[pick(['id', 'subject', 'object'] as const)]);
  const steps = [
    () => `INSERT DATA { ${node()} :size ${below(9)} }`,
    () => `INSERT DATA { ${node()} :owner ${me} }`,
    () =>
      `INSERT DATA { :new${below(1000)} :owner ${me} ; :weighs ["2.5" :unit${below(1000)} xsd:decimal] ; :items (1 2) }`,
    () => `INSERT DATA { GRAPH :g${1 + below(2)} { ${node()} :link ${node()} } }`,
    () => `INSERT DATA { ${id()} ${pick([':informant', ':sharedWith'])} ${me} }`,
    () => `INSERT DATA { ${node()} :items ${foreign()} }`,
    () => `INSERT DATA { ${node()} [${foreign()} :size] 1 }`,
    () => `INSERT DATA { ${foreign()} kgsql:of ${id()} }`,
    () => `INSERT DATA { ${node()} [${id()} :size] 4.5 }`,
    () => `INSERT { ${node()} :copied ?v } WHERE { ?s :informant|rdfs:label ?v }`,
    () => `DELETE ${id()} WHERE {}`,
    () => `DELETE CASCADE ${id()} WHERE {}`,
    () => `DELETE WHERE { ${node()} ${pick([':owner', ':link', '?p'])} ?o }`,
    () => pick(['CLEAR GRAPH :g2', 'ADD :g1 TO :g2', 'MOVE :g2 TO :g1']),
  ];
  return Array.from({ length: below(4) > 0 ? 1 : 2 }, () => pick(steps)()).join(' ; ');
}

/** The changes that a store of only the readable statements would report for the statements that a commit touched. */
function visibleChanges(before: Model, after: Model, asker: Asker): string[] {
  const [removed, added] = [without(before.statements, after.statements), without(after.statements, before.statements)];
  const gone = before.readable(asker).filter((statement) => removed.includes(statement));
  const come = after.readable(asker).filter((statement) => added.includes(statement));
  const has = (list: Statement[], { id }: Statement) => list.some((each) => each.id === id);
  return [
    ...come.map((each) => `${has(gone, each) ? 'changed' : 'added'} ${textOf(each)}`),
    ...gone.filter((each) => !has(come, each)).map((each) => `deleted ${textOf(each)}`),
  ];
}

test.each(Array.from({ length: ROUNDS }, (_, round) => FIRST_SEED + round))(
  'nothing outside a user’s rights changes or shows: seed %i',
  async (seed) => {
    const choose = chooser(seed);
    const random = randomAsker(choose, ['read', 'write']);
    const asker = { ...random, user: random.user ?? USERS[0] };
    const caller = { ...asker, rules: rulesFor(asker) };
    const engine = await emptyEngine();
    await engine.write(async (writer) => {
      await writer.set('prefixes', '', ex(''));
      await writer.insert(randomGraph(choose));
    });
    const feed = await engine.follow({}, { caller });
    const states = [new Model([]), new Model(await storedStatements(engine))];
    const outcomes = new Set<string>();

    for (let count = 0; count < UPDATES; count++) {
      const before = states.at(-1)!;
      const readable = before.readable(asker);
      const update = randomUpdate(choose, before.statements, readable, asker.user);
      // Some are made by the operator, so that the subscriber has hidden changes to miss.
      const isOwn = count % 4 > 0;
      const outcome = await engine.execute(update, isOwn ? { caller } : {}).catch((error) => error);
      if (outcome instanceof Error && !(outcome instanceof KgsqlError)) throw outcome;
      if (isOwn) outcomes.add(outcome.code ?? (outcome.commit ? 'committed' : 'nothing'));
      const after = new Model(await storedStatements(engine));
      const [removed, added] = [
        without(before.statements, after.statements),
        without(after.statements, before.statements),
      ];
      if (outcome.commit) states.push(after);
      else expect([...removed, ...added], update).toEqual([]);
      if (!isOwn || !outcome.commit) continue;

      const factsFor = (entity: Term) =>
        (before.statements.some(({ subject }) => subject === entity) ? before : after).statements;
      expect(
        removed.filter((each) => !before.isWritable(each, asker, factsFor)),
        update,
      ).toEqual([]);
      expect(
        added.filter((each) => !after.isWritable(each, asker, factsFor)),
        update,
      ).toEqual([]);
      const foreign = without(before.statements, removed).filter((each) => !before.isWritable(each, asker, factsFor));
      const now = new Map(after.statements.map((each) => [each.id, each]));
      // A deletion may leave a statement hanging by itself, which gives it to nobody.
      const isWrittenTo = (entity: Term) => added.some((each) => after.entitiesOf(each).includes(entity));
      const gained = foreign.filter((each) =>
        after
          .entitiesOf(now.get(each.id)!)
          .some((entity) => !before.entitiesOf(each).includes(entity) && isWrittenTo(entity)),
      );
      expect(gained, update).toEqual([]);
      const copied = added.filter(({ predicate }) => predicate === ex('copied')).map(({ object }) => object);
      expect(
        copied.filter((value) => !update.includes(';') && !readable.some(({ object }) => object === value)),
        update,
      ).toEqual([]);
      expect(outcome.commit).toMatchObject({
        author: asker.user,
        deleted: removed.filter((each) => readable.includes(each) && !now.has(each.id)).length,
      });
    }
    expect([...outcomes]).toEqual(expect.arrayContaining(['FORBIDDEN', 'committed']));

    const today = states.at(-1)!.statements;
    for (const asOf of [1, states.length >> 1]) {
      const state = states[asOf];
      const wasReborn = (entity: Term) => {
        const isSubject = states
          .slice(asOf)
          .map(({ statements }) => statements.some(({ subject }) => subject === entity));
        return isSubject.includes(false) && isSubject.includes(true, isSubject.indexOf(false));
      };
      const shownOn = (facts: readonly Statement[]) =>
        state.readable(asker, facts).filter((each) => state.isWritable(each, asker, () => facts));
      const shownThen = shownOn(state.statements);
      const expected = shownOn(today).filter(
        (each) => shownThen.includes(each) || !state.entitiesOf(each).some(wasReborn),
      );
      const { statements } = await engine.execute('CONSTRUCT { ?s [?e ?p] ?o } { ?s [?e ?p] ?o }', { caller, asOf });
      expect(statements.map(({ id }) => id).sort(), `as of ${asOf}`).toEqual(expected.map(({ id }) => id).sort());
    }

    // A last change that the user is sure to see marks the end of the events.
    const last = await engine.execute(`INSERT DATA { :last :owner ${serialize(literal(asker.user))} }`);
    const events: FeedEvent[] = [];
    for await (const event of feed) {
      if (event.commit.number === last.commit!.number) break;
      events.push(event);
    }
    for (let commit = 2; commit < states.length; commit++) {
      const own = events.filter((event) => event.commit.number === commit);
      const expected = visibleChanges(states[commit - 1], states[commit], asker);
      expect(own.map(({ change }) => `${change.kind} ${textOf(change.statement)}`).sort(), `commit ${commit}`).toEqual(
        expected.sort(),
      );
      for (const {
        commit: { inserted, updated, deleted },
      } of own)
        expect(inserted + updated + deleted).toBe(expected.length);
    }
  },
);
