import { expect, it } from 'vitest';
import { startService } from '../../support/service.js';

it('serves the explorer without a token, under a strict policy, with its libraries’ licences', async () => {
  const { url } = await startService({ tokens: ['secret'] });
  const response = await fetch(url);
  const html = await response.text();
  expect(response.headers.get('content-encoding')).toBe('gzip');
  expect(response.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'sha256-[^' ]+';/);
  expect(response.headers.get('content-security-policy')).not.toContain('unsafe');
  for (const library of ['cytoscape', '@codemirror/view', '@lezer/common']) expect(html).toContain(`/*! ${library}\n`);

  const plain = await fetch(url, { headers: { 'accept-encoding': 'identity' } });
  expect([plain.headers.get('content-encoding'), (await plain.text()) === html]).toEqual([null, true]);
  expect((await fetch(url, { headers: { 'if-none-match': response.headers.get('etag')! } })).status).toBe(304);
  expect((await fetch(url, { method: 'POST' })).status).toBe(405);
});
