interface Tab {
  readonly query: string;
  readonly variables?: string;
}

/** What GraphiQL opens with. Each runs on the example graph. */
export const GRAPHIQL_TABS: readonly Tab[] = [
  {
    query: `# These types come from the graph's shapes. A shipment is
# a fact with a quantity, which is a fact with a source.
query Suppliers($sourced: QuantityFactWhere = { source: { isNull: false } }) {
  supplierList(
    where: { shipmentFacts: { some: { quantityFacts: { some: $sourced } } } }
    orderBy: [{ name: ASC }]
  ) {
    nodes {
      name
      shipmentFacts(where: { quantityFacts: { some: $sourced } }) {
        nodes {
          value { name }
          quantity
          quantityFacts { nodes { source { name } confidence } }
        }
      }
    }
  }
}

# These tabs use the example graph of "npm start".
# If the service needs a token, put it in Headers:
# {"Authorization": "Bearer TOKEN"}
`,
  },
  {
    query: `# One transaction, checked against the shapes. Try a rating of 6.
mutation NewSupplier {
  createSupplier(
    input: {
      name: "Kette & Söhne"
      rating: 4
      shipmentFacts: [
        { value: ":bolt", quantityFacts: [{ value: 500, source: ":phoneLog" }] }
      ]
    }
  ) {
    id
    version
  }
}
`,
  },
  {
    query: `# Every edge is itself a node. Here ?shipment
# names an edge, and the next line asks about it.
query Shipments {
  kgsql(
    query: """
    SELECT ?supplier ?part ?quantity WHERE {
      ?supplier [?shipment :shipment] ?part .
      ?shipment :quantity ?quantity .
      FILTER(?quantity > 100)
    }
    ORDER BY DESC(?quantity)
    """
  ) {
    rows
  }
}
`,
  },
  {
    query: `# Statements are nodes, so facts about facts about facts are a plain walk:
# a shipment, its quantity, where that came from, and who checked the source.
query Provenance {
  statement(id: ":shipment1") {
    subject { label }
    object { label }
    quantity: outgoing(predicate: ":quantity", first: 5) {
      nodes {
        object { label }
        source: outgoing(predicate: ":source", first: 5) {
          nodes {
            object { label }
            checkedBy: outgoing(predicate: ":checkedBy", first: 5) {
              nodes { object { label } }
            }
          }
        }
      }
    }
  }
}
`,
  },
  {
    query: `# ?new is a fresh statement id, so each run records another shipment.
# Values go in params, never into the command's text.
mutation Ship($params: JSON) {
  kgsql(
    query: """
    INSERT { :acme [?new :shipment] :nut . ?new :quantity ?quantity } WHERE {}
    """
    params: $params
  ) {
    inserted
    statements { id predicate { label } object { label } }
  }
}
`,
    variables: '{ "params": { "quantity": 750 } }\n',
  },
  {
    query: `# {1..*} follows any number of edges, and ends even where they form a cycle.
query Routes {
  kgsql(query: "SELECT ?city WHERE { :lisbon :road|:rail|:ferry ?city {1..*} }") {
    cities: nodes(variable: "city") { label }
  }
}
`,
  },
  {
    query: `# A unit belongs to one occurrence of a value: 12 grams here, 12 kilograms there.
# A list is a circle of statements, and {2} steps to its second item.
query UnitsAndLists {
  weights: kgsql(
    query: "SELECT ?part ?weight ?unit { ?part :weighs [?weight ?d xsd:decimal] . ?d :unit ?unit }"
  ) {
    rows
  }
  secondInspector: kgsql(
    query: "SELECT ?person { :veloWorks :inspectors ?list . ?list :item {2} ?person }"
  ) {
    rows
  }
}
`,
  },
  {
    query: `# All of SPARQL is there too. Nothing is stated to be an :Organization,
# but under RDFS entailment suppliers, carriers and customers are.
query Inference {
  kgsql(
    query: """
    SELECT ?city (COUNT(*) AS ?organizations)
    WHERE { ?organization a :Organization ; :city ?city }
    GROUP BY ?city
    ORDER BY DESC(?organizations) ?city
    """
    entailment: RDFS
  ) {
    rows
  }
}
`,
  },
  {
    query: `# The graph can be browsed with no KGSQL at all.
query Browse {
  nodes(type: ":Part", search: "steel", first: 10) {
    totalCount
    nodes {
      id
      label
      outgoing(first: 10) {
        nodes { predicate { label } object { label } }
      }
    }
  }
}
`,
  },
];
