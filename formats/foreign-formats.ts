import { badInput, type ErrorDetails, type KgsqlError } from '../core/runtime/errors.js';
import type { Sample, XmlRoot } from './text/sample.js';

/** A format that people try to import and that cannot be read. It is refused by name, with what to do instead. */
interface ForeignFormat {
  readonly title: string;
  readonly advice: string;
  /** Matches the first bytes, read as Latin-1. */
  readonly signature?: RegExp;
  /** Matches the root element of XML, as its name, a space and its namespace. */
  readonly root?: RegExp;
  /** Matches the text from its first line that is not a `#` comment. */
  readonly start?: RegExp;
  readonly extensions?: readonly string[];
}

const UNPACK = 'Unpack it first, or pipe it in';
const TO_CSV = 'Export its rows as CSV';
const TO_GRAPHML = 'Save it as GraphML, as Gephi and NetworkX can';
const WITH_ROBOT = 'Save it as Turtle or RDF/XML, with Protégé or `robot convert`';
const WITH_RIOT = 'Convert it to N-Quads, as with Apache Jena: `riot --output=nquads`';
const RESULTS = 'It holds rows and not statements: ask with CONSTRUCT for Turtle, or save the rows as CSV';
const OR_AS_JSON = '--format json imports it as a plain document';

const FOREIGN_FORMATS: readonly ForeignFormat[] = [
  { title: 'compressed with xz', advice: UNPACK, signature: /^\xfd7zXZ/ },
  { title: 'compressed with zstd', advice: UNPACK, signature: /^\x28\xb5\x2f\xfd/ },
  { title: 'a 7z or RAR archive', advice: 'Unpack it first', signature: /^(?:7z\xbc\xaf|Rar!\cZ)/ },
  {
    title: 'an old Excel workbook (.xls), one with a password, or another Office file',
    advice: 'Save the sheet as CSV, or the workbook as .xlsx with no password',
    signature: /^\xd0\xcf\cQ\xe0/,
  },
  {
    title: 'an OpenDocument file, such as .ods',
    advice: 'Save the sheet as CSV, or the workbook as .xlsx',
    signature: /^PK\cC\cD.{26}mimetypeapplication\/vnd\.oasis/s,
  },
  {
    title: 'an Office file',
    advice: 'If it is a workbook, save the sheet as CSV',
    signature: /^PK\cC\cD.{26}(?:\[Content_Types\]\.xml|_rels\/|docProps\/)/s,
    extensions: ['xlsb', 'docx', 'pptx'],
  },
  { title: 'a zip archive or a spreadsheet', advice: 'Unpack it, or save the sheet as CSV', signature: /^PK\cC\cD/ },
  { title: 'HDT', advice: 'Convert it to N-Triples with `hdt2rdf`', signature: /^\$HDT/ },
  { title: 'Parquet', advice: `${TO_CSV}, as DuckDB and pandas can`, signature: /^PAR1[\0-\cH\cO-\cZ]/ },
  { title: 'Arrow (Feather)', advice: TO_CSV, signature: /^ARROW1\0/ },
  { title: 'Avro', advice: TO_CSV, signature: /^Obj\cA/ },
  { title: 'an SQLite database', advice: 'Export each table as CSV', signature: /^SQLite format 3\0/ },
  { title: 'a PDF document', advice: 'Look for the data as RDF, CSV or JSON', signature: /^%PDF-/ },
  {
    title: 'a dump of a Neo4j database',
    advice: 'Load it into Neo4j, and export it with `apoc.export.csv.all`',
    signature: /^D[ZG]V1[^ -~]/,
  },
  { title: 'binary RDF', advice: WITH_RIOT, extensions: ['jelly', 'trdf', 'rpb'] },

  { title: 'TriX', advice: WITH_RIOT, root: /^trix /i },
  { title: 'OWL/XML', advice: WITH_ROBOT, root: /^Ontology (?:http:\/\/www\.w3\.org\/(?:2002\/07|2006\/12)\/owl|$)/ },
  { title: 'a SPARQL result in XML', advice: RESULTS, root: /^sparql / },
  { title: 'GEXF', advice: TO_GRAPHML, root: /^gexf / },
  { title: 'XGMML', advice: TO_GRAPHML, root: /^graph .*XGMML/ },
  { title: 'GraphML', advice: 'Import it with `kgsql import --format graphml`', root: /^graphml / },
  {
    title: 'an HTML page',
    advice:
      'If it was downloaded, fetch the raw file in its place. If it has JSON-LD in a <script>, save that as a file',
    root: /^html /i,
    start: /^(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html[\s>]|(?:head|body)>\s*<\w+[ >]\S|script\s+type=)/i,
  },

  {
    title: 'OBO',
    advice: WITH_ROBOT,
    start: /^(?:(?:format-version|data-version|ontology): \S+|\[(?:Term|Typedef)\])[ \t]*[\r\n]/,
  },
  {
    title: "OWL's functional syntax",
    advice: WITH_ROBOT,
    start: /^(?:Prefix\s*\(\s*[\w.-]*:\s*=|Ontology\s*\(\s*[<\w])/,
  },
  { title: "OWL's Manchester syntax", advice: WITH_ROBOT, start: /^(?:Prefix:\s+[\w.-]*:\s*<|Ontology:\s|Class:\s)/ },
  {
    title: 'OBO Graphs JSON',
    advice: `${WITH_ROBOT}. ${OR_AS_JSON}`,
    start: /^\{\s*"graphs"\s*:\s*\[\s*\{.*"(?:lbl|basicPropertyValues)"\s*:/s,
  },
  {
    title: 'a SPARQL result in JSON',
    advice: `${RESULTS}. ${OR_AS_JSON}`,
    start:
      /^\{\s*(?:"head"\s*:\s*\{[^{}]*(?:"vars"\s*:|\}\s*,\s*"boolean")|"results"\s*:\s*\{\s*"bindings"\s*:\s*\[\s*\{\s*"\w+"\s*:\s*\{\s*"(?:type|value)")/,
  },
  { title: 'a SPARQL result in TSV', advice: RESULTS, start: /^\?\w+(?:\t\?\w+)*[\r\n]+[<"_]/ },
  {
    title: 'RDF/JSON',
    advice: `${WITH_RIOT}. ${OR_AS_JSON}`,
    start: /^\{\s*"(?:\w+|_):[^"]+"\s*:\s*\{\s*"\w+:[^"]+"\s*:\s*\[\s*\{[^{}]*"type"\s*:\s*"(?:uri|literal|bnode)"/,
  },
  {
    title: 'a query or an update',
    advice: 'Run it with `kgsql query -f`',
    start:
      /^(?:(?:PREFIX\s+[\w.-]*:|BASE)\s*<[^>]*>\s*)*(?:(?:INSERT|DELETE)\s+(?:DATA|WHERE)\s*\{|SELECT\s+(?:DISTINCT\s+)?[?*]|(?:CONSTRUCT|ASK)\s*\{)/i,
  },
  {
    title: 'a Cypher script',
    advice: 'Run it in Neo4j, and export the graph with `apoc.export.csv.all`',
    start: /^(?::begin\s|(?:CREATE|MERGE)\s*\(\w*[:)]|CREATE\s+(?:CONSTRAINT|RANGE INDEX)\s)/i,
    extensions: ['cypher'],
  },
  {
    title: 'an SQL script',
    advice: 'Export each table as CSV',
    start: /^(?:CREATE TABLE|INSERT INTO) \S+\s*(?:\(|VALUES)/i,
    extensions: ['sql'],
  },
  { title: 'GML', advice: TO_GRAPHML, start: /^(?:(?:Creator|Version) .*\s+)*graph\s*\[\s*[a-z]+\s/ },
  {
    title: 'Graphviz DOT',
    advice: TO_GRAPHML,
    start: /^(?:strict\s+)?(?:digraph\s*(?:\w+|"[^"]*")?|graph\s+\w+)\s*\{/,
  },
  { title: 'Pajek', advice: TO_GRAPHML, start: /^\*(?:vertices\s+\d|network\s)/i },
  { title: 'YAML', advice: 'Convert it to JSON, as with `yq -o json`', extensions: ['yaml', 'yml', 'yamlld'] },
  {
    title: 'a Git LFS pointer, and not the file that it stands for',
    advice: 'Fetch the file with `git lfs pull`',
    start: /^version https:\/\/git-lfs/,
  },
];

export function refuseForeignBytes(start: Buffer): void {
  const text = start.toString('latin1', 0, 128);
  const format = FOREIGN_FORMATS.find(({ signature }) => signature?.test(text));
  if (format) throw refusal(format);
}

export function refuseForeignText({ text, extension }: Sample): void {
  const body = text.replace(/^(?:#.*\s*)+/, '');
  const format = FOREIGN_FORMATS.find(({ start, extensions }) => start?.test(body) || extensions?.includes(extension));
  if (format) throw refusal(format, { line: 1 });
}

export function refuseForeignXml({ name, namespace }: XmlRoot): void {
  const format = FOREIGN_FORMATS.find(({ root }) => root?.test(`${name} ${namespace}`));
  if (format) throw refusal(format);
}

function refusal({ title, advice }: ForeignFormat, details?: ErrorDetails): KgsqlError {
  return badInput(`This is ${title}. ${advice}.`, details);
}
