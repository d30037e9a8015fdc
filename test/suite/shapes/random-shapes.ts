import { Random } from '../../../bench/data/random.js';

const NODES = [':a', ':b', ':c', ':d', ':e'];
const CLASSES = [':A', ':B', ':C'];
const PREDICATES = [':p', ':q', ':r'];
const LITERALS = ['1', '2', '2.5', '"x"', '"xy"', '"x"@en', '"y"@en', '"x"@de'];
const ILL_TYPED = '"one"^^xsd:integer';
const QUERIES = [
  '$this P1 ?x . ?other P1 ?x FILTER (?other != $this)',
  '$this P1 ?x . ?x P2 ?y FILTER NOT EXISTS { ?y P3 $this }',
  '$this P1 ?x OPTIONAL { ?x P2 ?y } FILTER (!BOUND(?y))',
  '?x P1 $this { ?x P2 ?y } UNION { ?y P3 ?x }',
  '$this P1 ?x . ?y P2 ?z FILTER (?z = ?x)',
  '$this P1/P2+ $this',
  '$this ?any ?x . ?x P1 ?x',
  '{ SELECT $this (COUNT(*) AS ?n) { $this P1 ?x . ?x P2 ?y } GROUP BY $this } FILTER (?n > 1)',
  '$this P1 ?x { ?y P2 ?z OPTIONAL { ?z P3 ?x } } FILTER (?y = $this)',
];

/** Writes small shapes and data in Turtle, over so few terms that they often meet. */
export class RandomShapes {
  readonly random: Random;

  /**
   * `beyondCore` adds what the peer lacks: SPARQL, recursion, properties as classes, and the inverse of a longer path.
   * It also adds what the peer gets wrong: `sh:and` in a property shape, `sh:equals` in a node shape, and comparisons
   * of ill-typed literals, or of strings with and without a language.
   */
  constructor(
    seed: number,
    private readonly beyondCore = false,
  ) {
    this.random = new Random(seed);
  }

  triple(): string {
    const { random } = this;
    const kind = random.below(10);
    // The peer never ends on a cycle of subclasses.
    if (kind === 0 && !this.beyondCore) return random.pick([':A rdfs:subClassOf :B', ':B rdfs:subClassOf :C']);
    if (kind === 0) return `${this.#class()} rdfs:subClassOf ${this.#class()}`;
    if (kind <= 2) return `${this.node()} a ${this.#class()}`;
    if (kind === 3 && !this.beyondCore) return `${this.node()} :number ${random.pick(['1', '2', '2.5'])}`;
    return `${this.node()} ${this.predicate()} ${this.value()}`;
  }

  shapes(count: number): string {
    const shape = (_: unknown, index: number) => `:S${index} ${this.#target()} ; ${this.#shape(2)} .`;
    const recursive = `:Loop sh:property [ sh:path ${this.#path(0)} ; sh:node :Loop ] ; ${this.#constraint(0)} .`;
    return [...Array.from({ length: count }, shape), this.beyondCore ? recursive : ''].join('\n');
  }

  node(): string {
    return this.random.pick(NODES);
  }

  predicate(): string {
    return this.random.pick(PREDICATES);
  }

  value(): string {
    return this.random.chance(0.7)
      ? this.node()
      : this.random.pick(this.beyondCore ? [...LITERALS, ILL_TYPED] : LITERALS);
  }

  #class(): string {
    return this.beyondCore && this.random.chance(0.2) ? this.predicate() : this.random.pick(CLASSES);
  }

  #target(): string {
    return this.random.pick([
      `sh:targetClass ${this.#class()}`,
      `sh:targetClass ${this.#class()}`,
      `sh:targetNode ${this.node()}, ${this.value()}`,
      `sh:targetSubjectsOf ${this.predicate()}`,
      `sh:targetObjectsOf ${this.predicate()} ; sh:targetClass ${this.#class()}`,
    ]);
  }

  #shape(depth: number): string {
    return this.random.chance(0.25) ? this.#constraint(depth) : `sh:property [ ${this.#property(depth)} ]`;
  }

  #property(depth: number): string {
    const { random } = this;
    const nested = () => `[ ${this.#shape(depth - 1)} ]`;
    const choices = [
      () => `sh:minCount ${1 + random.below(2)}`,
      () => `sh:maxCount ${random.below(3)}`,
      () => 'sh:uniqueLang true',
      () => `sh:${random.pick(['lessThan', 'lessThanOrEquals'])} ${this.beyondCore ? this.predicate() : ':number'}`,
      ...(depth > 0
        ? [
            () => `sh:qualifiedValueShape ${nested()} ; sh:qualified${random.pick(['Min', 'Max'])}Count 1`,
            () => `sh:property [ ${this.#property(depth - 1)} ]`,
          ]
        : []),
    ];
    return `sh:path ${this.#path(2)} ; ${random.chance(0.45) ? random.pick(choices)() : this.#constraint(depth, true)}`;
  }

  #constraint(depth: number, hasPath = false): string {
    const { random } = this;
    const nested = () => `[ ${this.#shape(depth - 1)} ]`;
    if (depth > 0 && random.chance(0.4)) {
      return random.chance(0.5)
        ? `sh:${random.pick(['node', 'not'])} ${nested()}`
        : `sh:${random.pick(hasPath && !this.beyondCore ? ['or', 'xone'] : ['and', 'or', 'xone'])} ( ${nested()} ${nested()} )`;
    }
    if (this.beyondCore && random.chance(0.3)) {
      if (depth > 0 && random.chance(0.3)) return 'sh:node :Loop';
      const where = random
        .pick(QUERIES)
        .replace(/P1/g, this.predicate())
        .replace(/P\d/g, () => this.predicate());
      return `sh:sparql [ sh:select "PREFIX : <http://example.org/> SELECT $this { ${where} }" ]`;
    }
    return random.pick([
      `sh:class ${this.#class()}`,
      `sh:class ${this.#class()}`,
      `sh:class ${this.#class()}`,
      `sh:datatype ${random.pick(['xsd:integer', 'xsd:string', 'rdf:langString'])}`,
      `sh:nodeKind sh:${random.pick(['IRI', 'Literal', 'BlankNodeOrIRI'])}`,
      `sh:${random.pick(['min', 'max'])}${random.pick(['In', 'Ex'])}clusive 2`,
      `sh:${random.pick(['min', 'max'])}Length 2`,
      `sh:pattern "${random.pick(['^X', '[ab]$'])}" ; sh:flags "i"`,
      'sh:languageIn ( "en" )',
      `sh:${hasPath || this.beyondCore ? random.pick(['equals', 'disjoint']) : 'disjoint'} ${this.predicate()}`,
      `sh:hasValue ${this.value()}`,
      `sh:in ( ${this.value()} ${this.value()} ${this.value()} )`,
      `sh:closed true ; sh:ignoredProperties ( rdf:type ${this.predicate()} )`,
    ]);
  }

  #path(depth: number): string {
    const { random } = this;
    if (depth === 0 || random.chance(0.55)) return this.predicate();
    const inner = () => this.#path(depth - 1);
    return random.pick([
      () => `[ sh:inversePath ${this.beyondCore ? inner() : this.predicate()} ]`,
      () => `( ${inner()} ${inner()} )`,
      () => `[ sh:alternativePath ( ${inner()} ${inner()} ) ]`,
      () => `[ sh:${random.pick(['zeroOrMore', 'oneOrMore', 'zeroOrOne'])}Path ${inner()} ]`,
    ])();
  }
}
