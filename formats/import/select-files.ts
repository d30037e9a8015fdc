import { badInput } from '../../core/runtime/errors.js';
import { extensionOf } from '../rdf-formats.js';
import { IMPORT_FORMATS } from './import-formats.js';

const DATA_EXTENSIONS: ReadonlySet<string> = new Set([
  ...IMPORT_FORMATS.flatMap(({ extensions }) => extensions),
  ...['json', 'xml', 'owl', 'rdfs', 'zip', 'tar', 'tgz', 'tbz2'],
]);
const HIDDEN = /(?:^|\/)(?:\.[^./]|__MACOSX\/|~\$|Thumbs\.db$)/;
const DOCUMENTATION = /(?:^|\/)(?:readme|licen[cs]e|copying|notice|changelog)(?:\.(?:txt|md))?$/i;
const MAX_NAMES_SHOWN = 5;

export interface SelectionOptions {
  /** With a format given, files are taken whatever their extension. */
  readonly format?: string | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
}

/** Whether a file or folder belongs to some program and not to the user. Its path has `/` between the parts. */
export function isHidden(path: string): boolean {
  return HIDDEN.test(path);
}

/** Picks the files to import from one folder or archive, and tells the user of the others. */
export class FileSelection {
  #taken = 0;
  readonly #left: string[] = [];

  constructor(
    private readonly container: string,
    private readonly options: SelectionOptions,
  ) {}

  takes(path: string): boolean {
    if (isHidden(path) || DOCUMENTATION.test(path)) return false;
    const isData = this.options.format !== undefined || DATA_EXTENSIONS.has(extensionOf(path));
    if (isData) this.#taken++;
    else this.#left.push(path);
    return isData;
  }

  finish(): void {
    const more = this.#left.length - MAX_NAMES_SHOWN;
    const names = this.#left.slice(0, MAX_NAMES_SHOWN).join(', ') + (more > 0 ? ` and ${more} more` : '');
    const left = names && ` Left out, as no format has their extensions: ${names}. --format takes every file.`;
    if (this.#taken === 0)
      throw badInput(`${this.container}: This holds no file to import.${left}`, { file: this.container });
    if (left) this.options.onWarning?.(`${this.container}:${left}`);
  }
}
