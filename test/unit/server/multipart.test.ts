import { expect, it } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import { filesOf } from '../../../server/http/multipart.js';

const read = async (form: Buffer | string, type = 'multipart/form-data; boundary="a b"') =>
  (await filesOf(Buffer.from(form), type, new Budget())).map((file) => ({ ...file, bytes: String(file.bytes) }));

const HEADERS = 'Content-Disposition: form-data; name="f"; filename="a.ttl"\r\n';

it('reads the files of a form as a client wrote them', async () => {
  const files = [
    { name: 'é.ttl', contentType: 'text/turtle;charset=latin1', bytes: 'one\r\n\r\n--part\r\n--' },
    { name: 'empty.nt', contentType: 'application/n-triples', bytes: '' },
  ];
  const form = new FormData();
  for (const { name, contentType, bytes } of files) form.append('file', new Blob([bytes], { type: contentType }), name);
  const request = new Response(form);
  expect(await read(Buffer.from(await request.arrayBuffer()), request.headers.get('content-type')!)).toEqual(files);
});

it('reads base64, and passes over text before and after the parts', async () => {
  const form = `preamble\r\n--a b\r\n${HEADERS}Content-Transfer-Encoding: base64\r\n\r\nb25l\r\n--a b--\r\nepilogue`;
  expect(await read(form)).toMatchObject([{ name: 'a.ttl', bytes: 'one' }]);
});

it.each([
  ['no part', 'text', 'not valid'],
  ['no end', `--a b\r\n${HEADERS}\r\ntext`, 'not valid'],
  ['nothing after a boundary', `--a b\r\n${HEADERS}\r\ntext\r\n--a b`, 'not valid'],
  ['no headers', '--a b\r\n\r\ntext\r\n--a b--', 'not valid'],
  ['a plain field', '--a b\r\nContent-Disposition: form-data; name="f"\r\n\r\ntext\r\n--a b--', '"f" is not a file'],
])('refuses a form with %s', async (_, form, message) => {
  await expect(read(form)).rejects.toMatchObject({ code: 'BAD_INPUT', message: expect.stringContaining(message) });
});
