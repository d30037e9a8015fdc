import { type ChartRow, figure } from './findings.js';

const LEFT = 150;
const TOP = 64;
const PLOT_WIDTH = 560;
const ROW_HEIGHT = 26;
/** These stay apart for readers who are colour-blind. */
const COLOURS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7'];

/** A dot for each system and query, on a logarithmic scale of time. The first system is drawn larger and on top. */
export function chartOf(title: string, rows: readonly ChartRow[]): string {
  const systems = [...new Set(rows.flatMap((row) => [...row.milliseconds.keys()]))];
  const exponents = rows.flatMap((row) => [...row.milliseconds.values()]).map(Math.log10);
  const least = Math.floor(Math.min(...exponents));
  const decades = Math.floor(Math.max(...exponents)) + 1 - least;
  const xOf = (milliseconds: number): number =>
    Math.round(LEFT + (PLOT_WIDTH * (Math.log10(milliseconds) - least)) / decades);
  const bottom = TOP + rows.length * ROW_HEIGHT;

  const dot = (x: number, y: number, system: number): string =>
    `<circle cx="${x}" cy="${y}" r="${system === 0 ? 7 : 5}" fill="${COLOURS[system]}" stroke="#fff"/>`;
  const legend = systems.map(
    (name, system) => dot(LEFT + system * 110, 46, system) + label(LEFT + system * 110 + 12, 50, name, 'start'),
  );
  const axis = Array.from({ length: decades + 1 }, (_, decade) => {
    const milliseconds = 10 ** (least + decade);
    const x = xOf(milliseconds);
    const text = milliseconds < 1000 ? `${figure(milliseconds)} ms` : `${figure(milliseconds / 1000)} s`;
    return `<path d="M${x} ${TOP}V${bottom}" stroke="#ccc"/>${label(x, bottom + 18, text, 'middle')}`;
  });
  const lines = rows.map((row, index) => {
    const y = TOP + (index + 0.5) * ROW_HEIGHT;
    const dots = [...row.milliseconds].map(([name, milliseconds]) => dot(xOf(milliseconds), y, systems.indexOf(name)));
    return `<path d="M${LEFT} ${y}h${PLOT_WIDTH}" stroke="#eee"/>${label(LEFT - 12, y + 4, row.label, 'end')}${dots.reverse().join('')}`;
  });

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${LEFT + PLOT_WIDTH + 40} ${bottom + 32}" font-family="sans-serif" font-size="13">`,
    `<title>${title}</title><rect width="100%" height="100%" fill="#fff"/>`,
    `<text x="16" y="24" font-weight="bold">${title}</text>`,
    ...legend,
    ...axis,
    ...lines,
    '</svg>\n',
  ].join('\n');
}

function label(x: number, y: number, text: string, anchor: 'start' | 'middle' | 'end'): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}">${text}</text>`;
}
