import { posix } from 'node:path';
import { badInput } from '../../../core/runtime/errors.js';
import type { Member } from '../../archives/member.js';
import { zipMembers } from '../../archives/zip.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import type { TemporaryFile } from '../../staging/temporary-file.js';
import { decodeText } from '../../text/decode.js';
import { sizeCheck } from '../../text/decompress.js';
import { type Attributes, type XmlHandler, XmlReader } from '../xml.js';

export interface Relationship {
  readonly id: string;
  /** The last word of its type, such as `worksheet`. */
  readonly type: string;
  readonly path: string;
}

/** The zip archive of XML parts that a workbook is. Each part is unpacked as a stream. */
export class OfficePackage {
  readonly #checkSize: (piece: Uint8Array) => void;

  private constructor(
    private readonly members: ReadonlyMap<string, Member>,
    private readonly sink: DocumentSink,
  ) {
    this.#checkSize = sizeCheck(sink.budget.limits.maxDecompressedSize);
  }

  static async open(file: TemporaryFile, sink: DocumentSink): Promise<OfficePackage> {
    const members = await zipMembers(file);
    return new OfficePackage(new Map(members.map((member) => [member.path.toLowerCase(), member])), sink);
  }

  /** The parts that a part refers to. The empty path stands for the package itself. */
  async relationshipsOf(part: string): Promise<Relationship[]> {
    const { dir, base } = posix.parse(part);
    const relationships: Relationship[] = [];
    await this.forEachElement(posix.join(dir, '_rels', `${base}.rels`), (name, { Id = '', Type = '', Target = '' }) => {
      if (name === 'Relationship')
        relationships.push({ id: Id, type: posix.basename(Type), path: posix.resolve('/', dir, Target).slice(1) });
    });
    return relationships;
  }

  async forEachElement(
    part: string,
    open: (name: string, attributes: Attributes, parent: string) => void,
  ): Promise<void> {
    await this.read(part, { open, text() {}, close() {} });
  }

  async read(part: string, handler: XmlHandler): Promise<void> {
    const steps = this.stream(part, handler);
    while (!(await steps.next()).done);
  }

  /** Passes a part to the handler, and yields after each piece of it. */
  async *stream(part: string, handler: XmlHandler): AsyncGenerator<void> {
    const { budget } = this.sink;
    const reader = new XmlReader(handler, this.sink);
    for await (const piece of decodeText(this.#unpack(part), { encoding: 'utf-8', warn() {} })) {
      if (budget.shouldPause()) await budget.pause();
      reader.write(piece);
      yield;
    }
    reader.end();
  }

  async *#unpack(part: string): AsyncIterable<Uint8Array> {
    const member = this.members.get(part.toLowerCase());
    if (!member) throw badInput(`This is not a whole xlsx workbook, as it lacks the part ${JSON.stringify(part)}.`);
    for await (const piece of member.open()) {
      this.#checkSize(piece);
      yield piece;
    }
  }
}
