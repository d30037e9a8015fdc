export type RdfFormatName = 'turtle' | 'trig' | 'ntriples' | 'nquads' | 'jsonld' | 'rdfxml';

export interface RdfFormat {
  readonly name: RdfFormatName;
  readonly title: string;
  /** The registered type comes first. */
  readonly mediaTypes: readonly string[];
  /** In lower case, without the dot. */
  readonly extensions: readonly string[];
  readonly hasNamedGraphs: boolean;
}

/** In order of preference. */
export const RDF_FORMATS: readonly RdfFormat[] = [
  {
    name: 'turtle',
    title: 'Turtle',
    mediaTypes: ['text/turtle', 'application/x-turtle', 'text/n3'],
    extensions: ['ttl', 'turtle', 'n3'],
    hasNamedGraphs: false,
  },
  {
    name: 'ntriples',
    title: 'N-Triples',
    mediaTypes: ['application/n-triples'],
    extensions: ['nt', 'ntriples'],
    hasNamedGraphs: false,
  },
  {
    name: 'trig',
    title: 'TriG',
    mediaTypes: ['application/trig', 'application/x-trig'],
    extensions: ['trig'],
    hasNamedGraphs: true,
  },
  {
    name: 'nquads',
    title: 'N-Quads',
    mediaTypes: ['application/n-quads', 'text/x-nquads'],
    extensions: ['nq', 'nquads'],
    hasNamedGraphs: true,
  },
  {
    name: 'jsonld',
    title: 'JSON-LD',
    mediaTypes: ['application/ld+json'],
    extensions: ['jsonld'],
    hasNamedGraphs: true,
  },
  {
    name: 'rdfxml',
    title: 'RDF/XML',
    mediaTypes: ['application/rdf+xml'],
    extensions: ['rdf', 'rdfxml'],
    hasNamedGraphs: false,
  },
];

export function rdfFormatNamed(name: RdfFormatName): RdfFormat;
export function rdfFormatNamed(name: string): RdfFormat | undefined;
export function rdfFormatNamed(name: string): RdfFormat | undefined {
  return RDF_FORMATS.find((format) => format.name === name);
}

/** Takes a whole Content-Type header, parameters and all. */
export function rdfFormatOfMediaType(contentType: string): RdfFormat | undefined {
  const mediaType = contentType.split(';')[0].trim().toLowerCase();
  return RDF_FORMATS.find((format) => format.mediaTypes.includes(mediaType));
}

export function rdfFormatOfFile(fileName: string): RdfFormat | undefined {
  const extension = extensionOf(fileName);
  return RDF_FORMATS.find((format) => format.extensions.includes(extension));
}

/** In lower case, and before any `.gz` or `.bz2`. */
export function extensionOf(fileName: string): string {
  return /\.([a-z0-9]+)$/.exec(fileName.toLowerCase().replace(/\.(?:gz|bz2)$/, ''))?.[1] ?? '';
}
