// Serves the page, with a token for each of two users. In production, users get theirs from an identity provider.

import { fileURLToPath } from 'node:url';
import { context } from 'esbuild';
import { SignJWT } from 'jose';

const { KGSQL_JWT_SECRET: secret, KGSQL_PORT: kgsqlPort = '4000', PORT: pagePort = '8000' } = process.env;
if (!secret) throw new Error('Set KGSQL_JWT_SECRET to the secret that kgsql serve has.');

function tokenFor(user: string): Promise<string> {
  return new SignJWT({ sub: user })
    .setProtectedHeader({ alg: 'HS256' })
    .setExpirationTime('8h')
    .sign(Buffer.from(secret as string));
}

const page = fileURLToPath(new URL('page', import.meta.url));
const settings = {
  url: `http://127.0.0.1:${kgsqlPort}/graphql`,
  tokens: { ann: await tokenFor('ann'), bob: await tokenFor('bob') },
};
const bundler = await context({
  entryPoints: [`${page}/main.ts`],
  bundle: true,
  format: 'esm',
  outdir: page,
  write: false,
  define: { SETTINGS: JSON.stringify(settings) },
});
const { port } = await bundler.serve({ servedir: page, host: '127.0.0.1', port: Number(pagePort) });
process.stdout.write(`Open http://127.0.0.1:${port}/?user=ann and http://127.0.0.1:${port}/?user=bob\n`);
