import { createHash } from 'node:crypto';

export interface PageParts {
  /** Has an empty `<style>` and an empty `<script>`, to be filled. */
  readonly markup: string;
  readonly script: string;
  readonly style: string;
}

export interface PageDocument {
  readonly html: string;
  readonly policy: string;
  readonly version: string;
}

/** One document with nothing to fetch, so that it works under any mount path. Only its own script and style apply. */
export function assemble({ markup, script, style }: PageParts): PageDocument {
  const html = markup.replace(/(?=<\/(style|script)>)/g, (_, tag) => (tag === 'style' ? style : script));
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${digest(script)}'`,
    `style-src 'sha256-${digest(style)}'`,
    "connect-src 'self'",
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; ');
  return { html, policy, version: digest(html) };
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('base64');
}
