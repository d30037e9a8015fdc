import type { PlanNode } from '../../kgsql/api.js';

/** An operator tree as lines of text, with the queries that each operator sent beneath it. */
export function planLines(node: PlanNode, branch = '', indent = ''): string[] {
  const figures = `estimated ${Math.round(node.estimatedRows)}, actual ${node.actualRows}, ${node.milliseconds.toFixed(2)} ms`;
  const margin = indent + (node.children.length > 0 ? '│  ' : '   ');
  return [
    `${branch}${[node.operator, node.detail].filter(Boolean).join(' ')}  (${figures})`,
    ...node.queries.flatMap((query) => query.split('\n')).map((line) => `${margin}> ${line}`),
    ...node.children.flatMap((child, index) =>
      index === node.children.length - 1
        ? planLines(child, `${indent}└─ `, `${indent}   `)
        : planLines(child, `${indent}├─ `, `${indent}│  `),
    ),
  ];
}
