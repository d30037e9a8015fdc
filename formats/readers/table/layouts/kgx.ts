import { Columns } from './columns.js';
import { RequiredColumn } from './keys.js';
import { isMappedByFlags, type Layout, type LayoutContext, type Property, readText } from './layout.js';
import { Symbols, splitAtBars } from './symbols.js';
import { edgeLayout, hasTripleColumns } from './triples.js';

const BIOLINK = 'https://w3id.org/biolink/vocab/';
/** The columns of free text, in which a bar separates nothing. */
const FREE_TEXT = /^(?:name|full_name|symbol|description|.*_label|.*_name)$/;
const PROVENANCE = /^provided_by$|knowledge_source$/;

/** The node and edge files of KGX, the exchange format of the Biolink model. */
export function kgxLayout(context: LayoutContext): Layout | undefined {
  const { header, sample, options } = context;
  // Many ordinary tables have `id` and `category` too, so the header alone is not enough.
  const isBiolink = (heading: string): boolean =>
    header.includes(heading) &&
    (sample[header.indexOf(heading)]?.startsWith('biolink:') || header.some((other) => PROVENANCE.test(other)));
  const predicate = header.includes('predicate') ? 'predicate' : 'edge_label';
  const headings = ['subject', predicate, 'object'] as const;
  const isEdges = hasTripleColumns(context, headings) && isBiolink(predicate);
  const hasCurieIds = header.includes('id') && sample[header.indexOf('id')]?.includes(':');
  const isNodes = hasCurieIds && isBiolink('category') && !isMappedByFlags(options);
  if (!isEdges && !isNodes) return undefined;
  if (!context.names.parse('biolink:')) context.names.declarePrefix('biolink', BIOLINK);
  return isEdges ? edgeLayout(context, { headings, property }) : nodeLayout(context);
}

function nodeLayout(context: LayoutContext): Layout {
  const { header } = context;
  const symbols = new Symbols(context);
  const ids = new RequiredColumn(header, header.indexOf('id'));
  const categories = header.indexOf('category');
  return {
    properties: new Columns(context).properties([ids.index, categories], property),
    entityOf: (row) => ({
      id: symbols.node(ids.valueIn(row)),
      classes: splitAtBars(row.cells[categories].trim() || 'biolink:NamedThing')
        .filter((category) => category !== '')
        .map((category) => symbols.word(category)),
    }),
  };
}

function property(heading: string): Partial<Property> {
  return FREE_TEXT.test(heading) ? { type: readText } : { split: splitAtBars };
}
