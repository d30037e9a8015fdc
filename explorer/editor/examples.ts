export interface Example {
  readonly title: string;
  readonly command: string;
  readonly needsInference?: boolean;
}

export const FOR_EXAMPLE_GRAPH: readonly Example[] = [
  {
    title: 'Facts about facts',
    command: `# Brackets name an edge, so that another edge can start or end at it.
SELECT ?invoice ?shipment ?amount ?origin WHERE {
  ?supplier [?shipment :shipment] ?part .
  ?invoice :covers ?shipment .
  ?shipment [?amount :quantity] ?quantity .
  ?amount [?origin :source] ?document .
}`,
  },
  {
    title: 'Filter edges by their annotations',
    command: `SELECT ?supplier ?part ?quantity ?date WHERE {
  ?supplier [?shipment :shipment] ?part .
  ?shipment :quantity ?quantity ; :date ?date .
  FILTER(?quantity > 100)
}
ORDER BY DESC(?quantity)`,
  },
  {
    title: 'Follow paths of any length',
    command: `# Every leg that can be reached from Lisbon, cycles and all.
SELECT DISTINCT ?leg ?city ?kilometres WHERE {
  :lisbon [?leg :road|:rail|:ferry] ?city {1..*} .
  ?leg :kilometres ?kilometres .
}`,
  },
  {
    title: 'The cheapest routes',
    command: `# Any pattern can be a step, and each path is drawn.
SELECT ?route (cost(?route) AS ?kilometres) WHERE {
  VALUES ?city { :paris :malmo }
  CHEAPEST PATH ?route FROM :lisbon TO ?city
    VIA ?a ?leg ?b { ?a [?leg :road|:rail|:ferry] ?b . ?leg :kilometres ?d } COST ?d
}`,
  },
  {
    title: 'Values with units',
    command: `# A unit belongs to one occurrence of a value: 12 grams here, 12 kilograms there.
SELECT ?part ?weight ?unit WHERE {
  ?part :weighs [?weight ?occurrence xsd:decimal] .
  ?occurrence :unit ?unit .
}`,
  },
  {
    title: 'A list is a circle of edges',
    command: `SELECT ?step ?part WHERE {
  :wheel :buildOrder ?list .
  ?list [?step :item] {1..4} ?part .
}`,
  },
  {
    title: 'Infer and count',
    needsInference: true,
    command: `# Nothing is stated to be an :Organization, but suppliers, carriers and customers are.
SELECT ?city (COUNT(*) AS ?organizations)
WHERE { ?organization a :Organization ; :city ?city }
GROUP BY ?city
ORDER BY DESC(?organizations)`,
  },
];

export const FOR_ANY_GRAPH: readonly Example[] = [
  {
    title: 'Some statements',
    command: `# Brackets name an edge, so that a command can ask about it.
SELECT ?subject ?statement ?object WHERE {
  ?subject [?statement ?predicate] ?object .
}
LIMIT 25`,
  },
  {
    title: 'Count by property',
    command: `SELECT ?property (COUNT(*) AS ?statements)
WHERE { ?subject ?property ?object }
GROUP BY ?property
ORDER BY DESC(?statements)`,
  },
];

/** It declares its prefix, as a write with a bare `:` would settle what `:` means in the store. */
export const FIRST_FACTS = `PREFIX ex: <http://example.org/>
INSERT {
  ex:acme [?shipment ex:ships] ex:bolts .
  ?shipment ex:quantity 500 .
}
WHERE {}`;
