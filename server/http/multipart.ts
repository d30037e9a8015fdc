import type { Budget } from '../../core/runtime/budget.js';
import { badInput, type KgsqlError } from '../../core/runtime/errors.js';

export const MULTIPART = 'multipart/form-data';

const MEMORY_PER_PART = 65_536;
const MAX_HEADERS_LENGTH = 16_384;
const END_OF_HEADERS = '\r\n\r\n';

export interface UploadedFile {
  readonly name: string;
  readonly contentType: string;
  readonly bytes: Uint8Array;
}

/** The files of a form. The platform's parser cannot pause and copies all it reads, so it gets one part's headers at a time. */
export async function filesOf(form: Buffer, contentType: string, budget: Budget): Promise<UploadedFile[]> {
  const [, quoted, boundary = quoted] = /;\s*boundary=(?:"([^"]+)"|([^;\s]+))/i.exec(contentType) ?? [];
  const delimiter = `\r\n--${boundary}`;
  const files: UploadedFile[] = [];
  let start = boundary === undefined ? -1 : form.indexOf(`--${boundary}`);
  if (start < 0) throw malformed();
  for (start += delimiter.length - 2; form.toString('latin1', start, start + 2) !== '--'; ) {
    budget.reserve(MEMORY_PER_PART);
    if (budget.shouldPause()) await budget.pause();
    const end = form.indexOf(delimiter, start);
    if (end < 0) throw malformed();
    files.push(await fileOf(form.subarray(start, end)));
    start = end + delimiter.length;
  }
  return files;
}

async function fileOf(part: Buffer): Promise<UploadedFile> {
  const headersEnd = part.subarray(0, MAX_HEADERS_LENGTH).indexOf(END_OF_HEADERS);
  if (headersEnd < 0) throw malformed();
  const headers = part.subarray(0, headersEnd + END_OF_HEADERS.length);
  const body = part.subarray(headers.length);
  const alone = Buffer.concat([Buffer.from('--part'), headers, Buffer.from('\r\n--part--\r\n')]);
  const fields = await new Response(alone, { headers: { 'content-type': `${MULTIPART}; boundary=part` } })
    .formData()
    .catch(() => []);
  for (const [field, file] of fields) {
    if (typeof file === 'string') throw badInput(`The form's field "${field}" is not a file.`);
    const isBase64 = /^content-transfer-encoding:\s*base64/im.test(headers.toString('latin1'));
    return { name: file.name, contentType: file.type, bytes: isBase64 ? Buffer.from(String(body), 'base64') : body };
  }
  throw malformed();
}

function malformed(): KgsqlError {
  return badInput(`The body is not valid ${MULTIPART}.`);
}
