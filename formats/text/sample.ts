/** How much of a document is looked at to tell its format. */
export const SAMPLE_LENGTH = 2 ** 16;

/** What may come before the root element: white space, the declaration, comments and the document type. */
const XML_PROLOG = /\s+|<\?[\s\S]*?\?>|<!--[\s\S]*?-->|<!DOCTYPE[^[>]*(?:\[[\s\S]*?\]\s*)?>/iy;
const START_TAG =
  /<(?:([\p{L}_][\p{L}\p{N}_.-]*):)?([\p{L}_][\p{L}\p{N}_.-]*)((?:\s+[^\s<>="']+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*\/?>/uy;

export interface XmlRoot {
  /** Without its prefix. */
  readonly name: string;
  /** Empty if it has none. */
  readonly namespace: string;
}

/** The start of a document, in the forms that help to tell its format. */
export class Sample {
  /** Without leading white space. */
  readonly text: string;
  /** The complete lines, trimmed, apart from empty ones and `#` comments. */
  readonly lines: readonly string[];
  readonly isJson: boolean;
  /** Set if the document is XML. */
  readonly xmlRoot: XmlRoot | undefined;

  constructor(
    /** Of the file's name, in lower case and without the dot. */
    readonly extension: string,
    start: string,
  ) {
    this.text = start.slice(0, SAMPLE_LENGTH).trimStart();
    this.lines = this.text
      .split(/[\r\n]+/)
      .slice(0, start.length < SAMPLE_LENGTH ? undefined : -1)
      .map((line) => line.trim())
      .filter((line) => line !== '' && !line.startsWith('#'));
    this.isJson = /^(?:\{\s*["}]|\[\s*(?:[[{"\d-]|true|false|null|\]\s*$))/.test(this.text);
    this.xmlRoot = xmlRootOf(this.text);
  }
}

function xmlRootOf(text: string): XmlRoot | undefined {
  let end = 0;
  for (XML_PROLOG.lastIndex = 0; XML_PROLOG.test(text); ) end = XML_PROLOG.lastIndex;
  START_TAG.lastIndex = end;
  const [tag, prefix, name, attributes] = START_TAG.exec(text) ?? [];
  if (tag === undefined) return undefined;
  // Turtle can start with `<a>` too, but has no attributes, prolog or end tags.
  if (end === 0 && attributes === '' && !/<\/[\p{L}_][\p{L}\p{N}_.:-]*>\s*(?:<\/|<[\w:]+>[^\s<]|$)/u.test(text))
    return undefined;
  const declaration = prefix ? `xmlns:${prefix}` : 'xmlns';
  const declared = [...attributes.matchAll(/([^\s=]+)\s*=\s*(["'])(.*?)\2/gs)].find(([, key]) => key === declaration);
  return { name, namespace: declared?.[3] ?? '' };
}
