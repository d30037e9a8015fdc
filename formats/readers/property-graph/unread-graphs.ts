/** JSON that holds a graph in a form which has no reader, by what its start looks like. */
const UNREAD_GRAPHS: readonly { readonly title: string; readonly advice: string; readonly start: RegExp }[] = [
  {
    title: "KGX's JSON",
    advice: 'convert it to TSV with `kgx transform`',
    start: /"(?:category|predicate|edge_label)"\s*:\s*(?:\[\s*)?"biolink:/,
  },
  {
    title: "Cytoscape's JSON",
    advice: 'export it from Cytoscape as GraphML',
    start:
      /"(?:elements|nodes|edges)"\s*:\s*\[\s*\{\s*(?:"group"\s*:\s*"\w+"\s*,\s*)?"data"\s*:\s*\{|"group"\s*:\s*"(?:nodes|edges)"|\{\s*"data"\s*:\s*\{[^{}]{0,200}"source"\s*:[^{}]{0,200}"target"\s*:/,
  },
  {
    title: 'a list of edges',
    advice: 'save it as GraphML, or as JSON with "nodes" and "links" at the top',
    start: /"(?:edges|links|relationships)"\s*:\s*\[\s*\{[^{}]{0,500}"(?:source|from|fromId|startNode|subject)"\s*:/,
  },
];

/** What to tell somebody whose JSON, which starts with this text, is read as documents and seems to be a graph. */
export function unreadGraphWarning(text: string): string | undefined {
  const graph = UNREAD_GRAPHS.find(({ start }) => start.test(text));
  return (
    graph &&
    `This looks like ${graph.title}, and is read as documents, with no edges between its nodes. For a graph, ${graph.advice}.`
  );
}
