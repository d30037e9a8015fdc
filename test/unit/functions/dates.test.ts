import { describe } from 'vitest';
import { itEvaluates } from './evaluate.js';

describe('parts of a moment', () => {
  itEvaluates(`
    NOW() => "2024-02-29T12:30:45.500Z"^^xsd:dateTime
    YEAR(NOW()) * 10000 + MONTH(NOW()) * 100 + DAY(NOW()) => 20240229
    HOURS(NOW()) * 100 + MINUTES(NOW()) => 1230
    SECONDS(NOW()) => 45.5
    YEAR("-0044-03-15"^^xsd:date) => -44
    YEAR("1999-12-31T24:00:00"^^xsd:dateTime) => 2000
    MONTH("2023-02-28T24:00:00"^^xsd:dateTime) => 3
    DAY("2024-02-28T24:00:00"^^xsd:dateTime) => 29
    DAY("2023-04-31"^^xsd:date) => undefined
    YEAR("1900-02-29"^^xsd:date) => undefined
    DAY("0000-02-29"^^xsd:date) => 29
    HOURS("24:00:01"^^xsd:time) => undefined
    YEAR("10:00:00"^^xsd:time) => undefined
    TIMEZONE("2020-01-01T00:00:00-05:30"^^xsd:dateTime) => "-PT5H30M"^^xsd:dayTimeDuration
    TIMEZONE(NOW()) => "PT0S"^^xsd:dayTimeDuration
    TIMEZONE("2020-01-01T00:00:00"^^xsd:dateTime) => undefined
    TZ("2020-01-01+14:00"^^xsd:date) => "+14:00"
    TZ("2020-01-01+14:01"^^xsd:date) => undefined`);
});

describe('order in time', () => {
  itEvaluates(`
    "2020-01-01T00:30:00+01:00"^^xsd:dateTime = "2019-12-31T23:30:00.000Z"^^xsd:dateTime => true
    "2020-01-01T00:00:00.1Z"^^xsd:dateTime > "2020-01-01T00:00:00.09999999999999999999Z"^^xsd:dateTime => true
    "-0001-12-31"^^xsd:date < "0099-01-01"^^xsd:date && "9999-01-01"^^xsd:date < "1000000-01-01"^^xsd:date => true
    "2020-01-01T00:00:00"^^xsd:dateTime < "2020-01-02T00:00:00Z"^^xsd:dateTime => true
    "1999-12-31T24:00:00Z"^^xsd:dateTime = "2000-01-01T00:00:00Z"^^xsd:dateTime => true
    "24:00:00"^^xsd:time = "00:00:00"^^xsd:time => true
    "2020-01-01"^^xsd:date = "2020-01-01T00:00:00"^^xsd:dateTime => false
    "2020-01-01"^^xsd:date < "2021-01-01T00:00:00"^^xsd:dateTime => undefined
    "PT36H"^^xsd:dayTimeDuration = "P1DT12H"^^xsd:duration => true
    "P1Y"^^xsd:yearMonthDuration < "P13M"^^xsd:yearMonthDuration => true
    "P1M"^^xsd:duration < "P30D"^^xsd:duration => undefined`);
  const withAndWithoutZone = '"2020-01-01T00:00:00"^^xsd:dateTime = "2020-01-01T00:00:00Z"^^xsd:dateTime';
  itEvaluates(`${withAndWithoutZone} => undefined`, ['sparql']);
  itEvaluates(`${withAndWithoutZone} => true`, ['kgsql']);
});
