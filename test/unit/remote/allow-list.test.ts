import { expect, it } from 'vitest';
import { AllowList } from '../../../server/remote/allow-list.js';

// Nothing here opens a connection.
const list = new AllowList([
  'https://data.example/public',
  'http://data.example:8080',
  'https://q.example/sparql?graph=a',
]);

it.each([
  'https://data.example/public',
  'https://data.example/public/a/b.ttl?v=1#part',
  'HTTPS://DATA.example:443/x/../public/',
  'http://data.example:8080/any%2Fthing',
  'https://q.example/sparql?graph=a',
])('permits %s', (address) => {
  expect(list.permit(address).url.href).toBe(new URL(address).href);
});

it.each([
  'https://data.example/publicity',
  'https://data.example/public/../private',
  'https://data.example/public/%2e%2e/private',
  'https://data.example/public/..%2Fprivate',
  'https://data.example/public/..;/private',
  'https://data.example/public\\..\\private',
  'http://data.example/public',
  'http://data.example:80801/',
  'http://data.example:808/',
  'https://data.example.other.example/public',
  'https://data.example@other.example/public',
  'https://user@data.example/public',
  'https://data.example/public?update=CLEAR+ALL',
  'https://q.example/sparql?graph=b',
  'blob:https://data.example/public',
  'file:///public',
  'data:text/turtle,',
  'public',
])('refuses %s', (address) => {
  expect(() => list.permit(address)).toThrow(expect.objectContaining({ code: 'FORBIDDEN' }));
});

it.each(['', '*', 'data.example', 'file:///data', 'ftp://me:secret@data.example'])('cannot list "%s"', (entry) => {
  expect(() => new AllowList([entry])).toThrow(/^(?!.*secret).* is not an http/);
});
