import fc from 'fast-check';
import type { Statement } from '../../../core/terms/statement.js';
import { blankNode, datatypeOf, iri, isLiteral, literal, type Term, textOf } from '../../../core/terms/term.js';
import { KGSQL, RDF, RDFS, XSD } from '../../../core/terms/vocabulary.js';
import { type Asker, type Condition, type ModelRule, type Question, reach } from './model.js';

export const ex = (name: string) => iri(`http://example.org/${name}`);
export const USERS = ['ann', 'bob', '" } UNION { ?entity ?p ?o'];
export const NODES = Array.from({ length: 12 }, (_, index) => ex(`n${index}`));
const WORDS = ['apple pie', 'apricot', 'banana', 'secret plan', 'sea'];

/** Seeded choices. A failure is found again by its seed, which is quicker than shrinking a whole service. */
export function chooser(seed: number) {
  const [stream] = fc.sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed, numRuns: 1 });
  const below = (limit: number) => (stream.next().value as number) % limit;
  const pick = <Item>(items: readonly Item[]) => items[below(items.length)];
  return {
    below,
    pick,
    some: <Item>(items: readonly Item[], count: number) => Array.from({ length: count }, () => pick(items)),
  };
}
export type Chooser = ReturnType<typeof chooser>;

/** Owned nodes with annotations at several depths, citations, units, both kinds of list, repeats and named graphs. */
export function randomGraph({ below, pick }: Chooser): Statement[] {
  const statements: Statement[] = [];
  let serial = 0;
  const newId = () => ex(`s${serial++}`);
  const add = (subject: Term, predicate: Term, object: Term, id = newId()) => {
    statements.push({ subject, predicate, object, id, graph: pick([null, null, null, null, ex('g1'), ex('g2')]) });
    return id;
  };
  const number = () => literal(String(below(9)), XSD.integer);
  for (const node of NODES) {
    if (below(5) > 0) add(node, ex('owner'), literal(pick(USERS)));
    add(node, RDF.type, pick([ex('Note'), ex('Note'), ex('Part')]));
    add(node, RDFS.label, literal(pick(WORDS)));
    for (let count = below(3); count > 0; count--) add(node, ex('link'), pick(NODES));
    if (below(2)) add(node, ex('size'), number());
  }
  add(ex('Part'), RDFS.subClassOf, ex('Thing'));
  add(ex('link'), RDFS.subPropertyOf, ex('near'));
  add(ex('g1'), ex('owner'), literal(pick(USERS)));
  const anyId = () => pick(statements).id;
  const more = [
    () => add(anyId(), ex('informant'), literal(pick(WORDS))),
    () => add(anyId(), ex('size'), number()),
    () => add(anyId(), ex('link'), pick(NODES)),
    () => add(anyId(), ex('sharedWith'), literal(pick(USERS))),
    () => add(anyId(), RDF.type, ex('Note')),
    () => add(pick(NODES), ex('cites'), anyId()),
    () => add(pick(NODES), ex('salary'), literal('2024-03-05', XSD.date)),
    () => add(pick(NODES), ex('partOf'), pick(NODES)),
    () => statements.push({ ...pick(statements), id: newId() }),
    () => {
      const value = literal(`${below(3)}.5`, XSD.decimal);
      const type = add(value, RDF.type, XSD.decimal);
      add(type, ex('unit'), ex('gram'));
      for (let count = 1 + below(2); count > 0; count--)
        add(type, KGSQL.of, add(pick(NODES), pick([ex('salary'), ex('weighs')]), value));
    },
    () => {
      const cells = Array.from({ length: 1 + below(3) }, newId);
      for (const [index, id] of cells.entries()) add(cells.at(index - 1)!, ex('next'), pick(NODES), id);
      for (let count = below(3); count > 0; count--) add(pick(NODES), pick([ex('salary'), ex('items')]), cells.at(-1)!);
    },
    () => {
      const [head, tail] = [0, 1].map(() => blankNode(`cell${serial++}`));
      add(head, RDF.first, literal(pick(WORDS)));
      add(head, RDF.rest, tail);
      add(tail, RDF.first, pick(NODES));
      add(tail, RDF.rest, RDF.nil);
      for (let count = below(3); count > 0; count--) add(pick(NODES), pick([ex('salary'), ex('items')]), head);
    },
  ];
  for (let count = 0; count < 30; count++) pick(more)();
  return statements;
}

const valuesOf = ({ facts }: Question, subject: Term | null, predicate: Term) =>
  facts.filter((each) => each.subject === subject && each.predicate === predicate).map(({ object }) => object);
const namesUser = (question: Question, subject: Term | null, name = 'owner') =>
  question.user !== undefined && valuesOf(question, subject, ex(name)).includes(literal(question.user));
const isA = (question: Question, name: string) => valuesOf(question, question.entity, RDF.type).includes(ex(name));
const isNumber = (term: Term) => isLiteral(term) && [XSD.integer, XSD.decimal].includes(datatypeOf(term));

export const OWNED: Condition = { where: '?entity :owner ?user', holds: (q) => namesUser(q, q.entity) };

const GRANTS: Condition[] = [
  OWNED,
  { where: '?entity a :Part', holds: (q) => isA(q, 'Part') },
  { where: '?subject :owner ?user', holds: (q) => namesUser(q, q.subject) },
  { where: '?statement :sharedWith ?user', holds: (q) => namesUser(q, q.id, 'sharedWith') },
  {
    where: '?subject ?predicate ?object ~ ?statement {| :sharedWith ?user |}',
    holds: (q) => namesUser(q, q.id, 'sharedWith'),
  },
  { where: '?graph :owner ?user', holds: (q) => namesUser(q, q.graph) },
  { where: '?object :owner ?name FILTER(?name = ?user)', holds: (q) => namesUser(q, q.object) },
  {
    where: '?entity :partOf* ?whole . ?whole :owner ?user',
    holds: (q) =>
      [...reach([q.entity], (node) => valuesOf(q, node, ex('partOf')))].some((whole) => namesUser(q, whole)),
  },
  {
    where: '{ ?entity :owner ?user } UNION { FILTER(?predicate IN (rdfs:subClassOf, rdfs:subPropertyOf)) }',
    holds: (q) => namesUser(q, q.entity) || [RDFS.subClassOf, RDFS.subPropertyOf].includes(q.predicate),
  },
  {
    where: '?entity a :Note FILTER(?predicate = rdfs:label)',
    holds: (q) => isA(q, 'Note') && q.predicate === RDFS.label,
  },
  {
    where: 'FILTER NOT EXISTS { ?entity :owner ?anybody }',
    holds: (q) => valuesOf(q, q.entity, ex('owner')).length === 0,
  },
  { where: 'FILTER(!BOUND(?graph) && BOUND(?user))', holds: (q) => q.graph === null && q.user !== undefined },
  { where: ':n0 :owner ?user', holds: (q) => namesUser(q, NODES[0]) },
  { where: 'FILTER(?object > 3)', holds: ({ object }) => (isNumber(object) ? Number(textOf(object)) > 3 : undefined) },
  { where: '{}', holds: () => true },
];

const BANS: Condition[] = [
  { where: 'FILTER(?predicate = :informant)', holds: (q) => q.predicate === ex('informant') },
  { where: 'FILTER(?predicate = :salary)', holds: (q) => q.predicate === ex('salary') },
  { where: 'FILTER(?graph = :g2)', holds: (q) => q.graph === ex('g2') },
  { where: '?entity :size 3', holds: (q) => valuesOf(q, q.entity, ex('size')).includes(literal('3', XSD.integer)) },
  {
    where: 'FILTER(?predicate = :link && ?object > 1)',
    holds: (q) => (q.predicate === ex('link') ? undefined : false),
  },
];

export function randomAsker({ below, pick, some }: Chooser, actions: readonly ModelRule['action'][]): Asker {
  const role = () => pick(['anyone', 'anyone', 'user', 'editor']);
  const rules = actions.flatMap((action): ModelRule[] => [
    { ...OWNED, effect: 'allow', action, role: 'anyone' },
    ...some(GRANTS, below(3)).map((condition) => ({ ...condition, effect: 'allow' as const, action, role: role() })),
    ...some(BANS, below(3)).map((condition) => ({ ...condition, effect: 'deny' as const, action, role: role() })),
  ]);
  const user = pick([...USERS, ...USERS, undefined]);
  return { rules, user, roles: user !== undefined && below(2) ? ['editor'] : [] };
}
