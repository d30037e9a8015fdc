import { SaxesParser } from 'saxes';
import { type DocumentSink, syntaxError } from '../staging/document-sink.js';

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Elements are named without their prefixes. `parent` is empty for the root. */
export interface XmlHandler {
  open(name: string, attributes: Attributes, parent: string, line: number): void;
  text(text: string): void;
  close(name: string, parent: string): void;
}

/** Streams a document to a handler. It expands no entities but XML's own, so it never reads beyond the document. */
export class XmlReader {
  readonly #parser = new SaxesParser();

  constructor(handler: XmlHandler, sink: DocumentSink) {
    const path: string[] = [];
    this.#parser.on('opentag', (tag) => {
      const name = tag.name.slice(tag.name.indexOf(':') + 1);
      const parent = path.at(-1) ?? '';
      sink.checkNesting(path.push(name));
      handler.open(name, tag.attributes, parent, this.line);
    });
    this.#parser.on('closetag', () => handler.close(path.pop() as string, path.at(-1) ?? ''));
    this.#parser.on('text', (text) => handler.text(text));
    this.#parser.on('cdata', (text) => handler.text(text));
    this.#parser.on('error', (error) => {
      throw syntaxError(`The XML is broken: ${error.message.replace(/^\d+:\d+: /, '')}`);
    });
  }

  get line(): number {
    return this.#parser.line;
  }

  write(text: string): void {
    this.#parser.write(text);
  }

  end(): void {
    this.#parser.close();
  }
}
