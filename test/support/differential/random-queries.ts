import { GRAPHS } from './random-data.js';
import { anyVariable, condition, node, number, numberVariable } from './random-expressions.js';
import { either, type Text, text, upTo } from './text.js';

/**
 * Random SPARQL queries. What is left out because Oxigraph departs from the standard is listed in docs/conformance.md.
 */

interface Place {
  /** The variable that ties a group to the groups around it. */
  readonly anchor: string;
  readonly depth: number;
  readonly inGraph: boolean;
  /** Patterns need not touch the rest of their group. Only a small graph can afford such products. */
  readonly isLoose: boolean;
}

const OWN_VARIABLES = ['?b', '?c', '?d'];
const link = either(':p', ':q');
const step = either(
  link,
  link,
  text`^${link}`,
  text`(${link}/${link})`,
  '(:p|:q)',
  '(:p|^:q)',
  '!(:p|:number|:text|:value)',
);
const path = either(
  text`${step}${either('+', '*', '?')}`,
  text`${link}/${link}`,
  text`^${link}`,
  text`${link}/${step}${either('+', '*')}`,
);

function triple(near: Text, far: Text): Text {
  return either(
    text`${near} ${link} ${either(far, far, far, node)} .`,
    text`${either(far, far, far, node)} ${link} ${near} .`,
    text`${near} :number ${either(numberVariable, numberVariable, '1')} .`,
    text`${near} ${either(':text ?t', ':value ?v', '?r ?v', ':p []', ':number ?n')} .`,
  );
}

function aboutTriple(near: Text, far: Text): Text {
  const stated = text`${near} ${either(link, link, '?r')} ${either(far, far, node)}`;
  const reifier = either('', '', '~ ?f');
  return either(
    text`${stated} ${reifier} {| :weight ${either(numberVariable, '1')} |} .`,
    text`<< ${stated} ${reifier} >> ${either('', text`:weight ${numberVariable}`)} .`,
    text`${stated} ~ ?f .`,
    text`${near} :says <<( ${either(stated, text`${near} :number ${numberVariable}`)} )>> .`,
    text`{ ${near} :says ?v . ?f rdf:reifies ?v }`,
  );
}

function group(place: Place): Text {
  const { anchor, depth, inGraph, isLoose } = place;
  const own = OWN_VARIABLES[depth];
  const near = either(anchor, own);
  const start = either(
    text`${anchor} ${link} ${own} .`,
    text`${own} ${link} ${anchor} .`,
    text`${anchor} ${link} ${own} ; :number ${numberVariable} .`,
  );
  const clauses = [triple(near, near), triple(near, near), text`FILTER(${condition})`, text`${near} ${path} ${near} .`];
  clauses.push(aboutTriple(near, near));
  if (isLoose) clauses.push(triple(either(...OWN_VARIABLES), either('?a', ...OWN_VARIABLES)));
  if (!inGraph) clauses.push(values(near));
  if (depth + 1 < OWN_VARIABLES.length) {
    const nested = (changes: Partial<Place>): Text =>
      either(...[anchor, own].map((variable) => group({ ...place, anchor: variable, depth: depth + 1, ...changes })));
    const inner = nested({});
    const flat = text`{ ${either(...[triple, triple, aboutTriple].map((make) => make(near, either(near, '?e'))))} ${either('', text`FILTER(${condition})`)} }`;
    clauses.push(
      text`OPTIONAL ${inner}`,
      text`OPTIONAL ${flat}`,
      text`${inner} UNION ${inner}`,
      text`FILTER ${either('EXISTS', 'NOT EXISTS')} ${flat}`,
      inner,
    );
    if (!inGraph) {
      clauses.push(
        text`MINUS ${either(inner, flat)}`,
        text`GRAPH ${either('?g', ...GRAPHS)} ${nested({ inGraph: true })}`,
        either(
          ...[anchor, own].map((variable) =>
            subquery(variable, group({ ...place, anchor: variable, depth: depth + 1 })),
          ),
        ),
      );
    }
  }
  const bind = either('', '', text`BIND(${number} AS ?k${String(depth)})`);
  return text`{ ${start} ${upTo(depth === 0 ? 3 : 2, either(...clauses))} ${bind} }`;
}

function values(variable: Text): Text {
  const cell = either(node, node, 'UNDEF');
  return text`VALUES (${variable} ?n) { ${upTo(3, text`(${cell} ${either('1', '2', 'UNDEF', 'UNDEF')})`)} (${node} UNDEF) }`;
}

function subquery(anchor: string, where: Text): Text {
  return either(
    text`{ SELECT ${either('', 'DISTINCT')} ${anchor} ?n ${where} }`,
    text`{ SELECT ${anchor} (COUNT(*) AS ?count) ${where} GROUP BY ${anchor} }`,
    text`{ SELECT ${anchor} ?n ${where} ORDER BY DESC(?n) ${anchor} ${slice} }`,
  );
}

const slice = either('LIMIT 3', 'LIMIT 1', 'OFFSET 2', 'LIMIT 5000 OFFSET 1', 'LIMIT 2 OFFSET 4100');
const known = text`COALESCE(${numberVariable}, 0)`;
const aggregate = either(
  'COUNT(*)',
  text`COUNT(${either('', 'DISTINCT')} ${anyVariable})`,
  text`${either('SUM', 'MIN', 'MAX')}(${either('', 'DISTINCT')} ${known})`,
  text`ROUND(AVG(${known}) * 7)`,
  text`${either('MIN', 'MAX')}(?a)`,
  text`STRLEN(GROUP_CONCAT(${either('', 'DISTINCT')} STR(?a)))`,
);

/** A query with a final ORDER BY sorts by all that it selects, so that it has one right order. */
export function randomQuery(isLoose: boolean): Text {
  const where = group({ anchor: '?a', depth: 0, inGraph: false, isLoose });
  const dataset = either(
    '',
    '',
    '',
    '',
    either('FROM :g', 'FROM :h FROM NAMED :g', 'FROM :g FROM NAMED :g FROM NAMED :h'),
  );
  const body = text`${dataset} ${where}`;
  const having = either('', '', 'HAVING (COUNT(*) > 1)');
  const direction = either('ASC', 'DESC');
  return either(
    text`SELECT * ${body}`,
    text`SELECT * ${body}`,
    text`SELECT ${either('', 'DISTINCT')} ${either('?a', '?b ?n', '?c ?v', '?a ?d ?g')} ${body}`,
    text`SELECT ${either('', 'DISTINCT')} ?a ?n ?t ${body} ORDER BY ${direction}(?n) ?t ${direction}(?a) ${either('', slice)}`,
    text`SELECT (${aggregate} AS ?x) (${aggregate} AS ?y) ${body}`,
    either(
      ...['?a', '?n', '?b ?c'].map(
        (keys) => text`SELECT ${keys} (${aggregate} AS ?x) ${body} GROUP BY ${keys} ${having}`,
      ),
    ),
    text`ASK ${body}`,
  );
}
