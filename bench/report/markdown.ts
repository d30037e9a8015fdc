import { availableParallelism, cpus, totalmem } from 'node:os';
import type { Findings, Target } from './findings.js';

export function sectionOf({ title, table, targets, notes = [], faults = [] }: Findings): string {
  const remarks = [...notes, ...faults.map((fault) => `**${fault}**`)].map((remark) => `- ${remark}\n`).join('');
  const parts = [
    `### ${title}\n`,
    table.length > 0 ? tableOf(table) : '',
    remarks,
    targets.length > 0 ? targetTable(targets) : '',
  ];
  return parts.filter(Boolean).join('\n');
}

/** The whole report: how and where it ran, every target, and then the measurements. */
export function reportOf(findings: readonly Findings[], skipped: readonly string[]): string {
  const command = ['npm run bench', ...(process.argv.length > 2 ? ['--', ...process.argv.slice(2)] : [])].join(' ');
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  return [
    `\`${command}\` on ${machine}, Node ${process.versions.node}.\n`,
    ...skipped.map((line) => `${line}\n`),
    '### Targets\n',
    targetTable(findings.flatMap(({ targets }) => targets)),
    ...findings.map((section) => sectionOf({ ...section, targets: [] })),
  ].join('\n');
}

function targetTable(targets: readonly Target[]): string {
  const rows = targets.map(({ what, measured, wanted, isMet }) => [
    what,
    measured,
    wanted,
    isMet ? 'met' : '**missed**',
  ]);
  return tableOf([['what', 'measured', 'target', ''], ...rows]);
}

/** Padded, so that it reads as well on a terminal. */
function tableOf([heading, ...rows]: Findings['table']): string {
  const widths = heading.map((_, column) => Math.max(3, ...[heading, ...rows].map((row) => row[column].length)));
  const rule = widths.map((width, column) => (column === 0 ? '-'.repeat(width) : ':'.padStart(width, '-')));
  const pad = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]);
  return [heading, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |\n`).join('');
}
