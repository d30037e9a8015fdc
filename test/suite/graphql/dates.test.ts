import { expect, test } from 'vitest';
import { apiWith, shortIds } from './support.js';

test('filters and sorts take dates, times and durations by value', async () => {
  const { one } = await apiWith(`
    :a :year "-0300"^^xsd:gYear . :b :year "-0100"^^xsd:gYear . :c :year "1975"^^xsd:gYear . :d :year "12000"^^xsd:gYear .
    :a :on "-13798000000-01-01"^^xsd:date . :b :on "2024-04-15"^^xsd:date . :c :on "12000-01-01"^^xsd:date .
    :a :at "2024-01-01T12:00:00+05:00"^^xsd:dateTimeStamp . :b :at "2024-01-01T09:00:00Z"^^xsd:dateTime .
    :a :opens "12:00:00+05:00"^^xsd:time . :b :opens "09:00:00Z"^^xsd:time .
    :a :took "PT90M"^^xsd:dayTimeDuration . :b :took "P1D"^^xsd:duration`);
  const found = async (args: string) => shortIds((await one(`{ nodes(${args}) { nodes { shortId } } }`)).nodes);
  const passing = async (where: string) => (await found(`where: { predicate: ${where} }`)).sort().join(' ');
  expect(await passing('":year", gt: "-0200"')).toBe(':b :c :d');
  expect(await passing('":year", lte: "1975"')).toBe(':a :b :c');
  expect(await passing('":on", gte: "2024-04-15"')).toBe(':b :c');
  expect(await passing('":on", lt: "-0001-01-01T00:00:00Z"')).toBe(':a');
  expect(await passing('":at", gt: "2024-01-01T08:00:00Z"')).toBe(':b');
  expect(await passing('":opens", lt: "08:00:00Z"')).toBe(':a');
  expect(await passing('":took", eq: "PT1H30M"')).toBe(':a');
  expect(await passing('":took", gt: "PT2H"')).toBe(':b');
  const sorted = await found('where: { predicate: ":year" }, orderBy: { predicate: ":year", direction: DESC }');
  expect(sorted).toEqual([':d', ':c', ':b', ':a']);
});
