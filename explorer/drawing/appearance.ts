import type { ElementDefinition, StylesheetJson } from 'cytoscape';
import type { Item } from '../api/items.js';
import { CLASS_COLOURS, colourOf } from '../class-colours.js';
import { truncated } from '../text.js';
import type { Size } from './boxes.js';
import type { Figure } from './scene.js';

const FONT = 'system-ui, Helvetica, Arial, sans-serif';
const MAX_CAPTION_LENGTH = 26;
const TINT = 0.14;
const METRICS = {
  Resource: { fontSize: 13, padding: 22, height: 30 },
  Literal: { fontSize: 13, padding: 12, height: 22 },
  TripleTerm: { fontSize: 13, padding: 12, height: 22 },
  Statement: { fontSize: 12, padding: 14, height: 20 },
};

const scratch = document
  .createElement('canvas')
  .getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;

export function appearanceOf(item: Item): Size & { readonly caption: string; readonly fontSize: number } {
  const { fontSize, padding, height } = METRICS[item.kind];
  const caption = truncated(item.predicate?.label ?? item.label, MAX_CAPTION_LENGTH);
  scratch.font = `${fontSize}px ${FONT}`;
  return { caption, fontSize, height, width: Math.max(height, scratch.measureText(caption).width + padding) };
}

/** Cytoscape's edges join only nodes. So a statement is a small node, with half of its edge on either side. */
export function elementsOf(figures: readonly Figure[]): ElementDefinition[] {
  const statements = new Set(figures.filter(({ item }) => item.kind === 'Statement').map(({ key }) => key));
  return figures.flatMap(({ key, item, ends }) => {
    const meta = ends?.some((end) => statements.has(end)) ? 'meta' : '';
    const node = {
      data: { id: key, item, colour: colourOf(item.types?.[0]?.iri), ...appearanceOf(item) },
      classes: `${item.kind} ${meta}`,
    };
    if (!ends) return [node];
    const tail = {
      data: { id: `tail of ${key}`, statement: key, source: ends[0], target: key },
      classes: `tail ${meta} ${statements.has(ends[0]) ? 'branch' : ''}`,
    };
    const head = {
      data: { id: `head of ${key}`, statement: key, source: key, target: ends[1] },
      classes: `head ${meta}`,
    };
    return [node, tail, head];
  });
}

/** In the page's present colours. */
export function stylesheet(): StylesheetJson {
  const page = getComputedStyle(document.documentElement);
  const colour = (name: string): string => page.getPropertyValue(`--${name}`).trim();
  const line = (name: string): object => ({
    'line-color': colour(name),
    'source-arrow-color': colour(name),
    'target-arrow-color': colour(name),
  });
  const classes = Array.from({ length: CLASS_COLOURS + 1 }, (_, index) => [
    `.Resource[colour = ${index}]`,
    { 'background-color': tint(colour('surface'), colour(`class-${index}`)), 'border-color': colour(`class-${index}`) },
  ]);
  const rules: Record<string, object> = {
    node: {
      label: 'data(caption)',
      width: 'data(width)',
      height: 'data(height)',
      shape: 'round-rectangle',
      color: colour('text'),
      'font-family': FONT,
      'font-size': 'data(fontSize)',
      'text-valign': 'center',
      'background-color': colour('surface'),
      'overlay-opacity': 0,
    },
    edge: { width: 1.4, 'curve-style': 'bezier', 'overlay-opacity': 0, ...line('line-strong') },
    '.head': { 'target-arrow-shape': 'triangle', 'arrow-scale': 0.9 },
    '.branch': { 'source-arrow-shape': 'circle', 'arrow-scale': 0.65 },
    '.Resource': { 'border-width': 1.4 },
    ...Object.fromEntries(classes),
    '.Literal': { color: colour('literal') },
    '.TripleTerm': { 'border-width': 1, 'border-style': 'dashed', 'border-color': colour('line-strong') },
    '.Statement': {
      color: colour('muted'),
      'corner-radius': 10,
      'border-width': 1,
      'border-color': colour('line-strong'),
    },
    'node.meta': { color: colour('accent'), 'border-color': colour('accent') },
    'edge.meta': line('accent'),
    'node.current': { 'outline-width': 4, 'outline-color': colour('accent'), 'outline-opacity': 0.35 },
    'edge.current': { width: 2.6 },
  };
  return Object.entries(rules).map(([selector, style]) => ({ selector, style }));
}

/** An opaque mix of two colours, so that no edge shows through a caption. */
function tint(base: string, colour: string): string {
  for (const [fillStyle, globalAlpha] of [
    [base, 1],
    [colour, TINT],
  ]) {
    Object.assign(scratch, { fillStyle, globalAlpha }).fillRect(0, 0, 1, 1);
  }
  return `rgb(${scratch.getImageData(0, 0, 1, 1).data.slice(0, 3).join()})`;
}
