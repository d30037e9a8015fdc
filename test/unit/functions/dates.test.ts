import { describe, expect, it } from 'vitest';
import { evaluate, itEvaluates } from './evaluate.js';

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

describe('every date and time type, in any year', () => {
  itEvaluates(`
    YEAR("-13798000000-01-01T00:00:00Z"^^xsd:dateTime) => -13798000000
    YEAR("99999999999999999999-12-31T24:00:00"^^xsd:dateTime) => 100000000000000000000
    DAY("100000000000000000000-02-29"^^xsd:date) => 29
    DAY("100000000000000000100-02-29"^^xsd:date) => undefined
    YEAR("1975"^^xsd:gYear) + MONTH("1975-03"^^xsd:gYearMonth) + DAY("---20"^^xsd:gDay) => 1998
    MONTH("--02-29"^^xsd:gMonthDay) + MONTH("--10"^^xsd:gMonth) => 12
    MONTH("1975"^^xsd:gYear) => undefined
    YEAR("--02-29"^^xsd:gMonthDay) => undefined
    TZ("1975-05:00"^^xsd:gYear) => "-05:00"
    "-0300"^^xsd:gYear < "-0100"^^xsd:gYear => true
    "---25-14:00"^^xsd:gDay = "---26+10:00"^^xsd:gDay => true
    "1975"^^xsd:gYear < "1976-01"^^xsd:gYearMonth => undefined
    "2020-01-01T00:00:00Z"^^xsd:dateTimeStamp = "2020-01-01T01:00:00+01:00"^^xsd:dateTime => true
    "P1Y"^^xsd:duration > "P364D"^^xsd:duration && "P1Y"^^xsd:duration < "P367D"^^xsd:duration => true
    "P1Y"^^xsd:duration > "P365D"^^xsd:duration => undefined
    "P400Y"^^xsd:duration = "P146097D"^^xsd:duration => false
    "P0M"^^xsd:yearMonthDuration = "-PT0S"^^xsd:dayTimeDuration => true`);
});

describe('casts', () => {
  itEvaluates(`
    xsd:gYear(NOW()) => "2024Z"^^xsd:gYear
    xsd:gYearMonth("-0044-03-15"^^xsd:date) => "-0044-03"^^xsd:gYearMonth
    xsd:gMonthDay(NOW()) => "--02-29Z"^^xsd:gMonthDay
    xsd:gMonth(" --05 ") => "--05"^^xsd:gMonth
    xsd:gDay(NOW()) => "---29Z"^^xsd:gDay
    xsd:date("1975"^^xsd:gYear) => undefined
    xsd:time("2020-01-01"^^xsd:date) => undefined
    xsd:dateTimeStamp("2020-01-01Z"^^xsd:date) => "2020-01-01T00:00:00Z"^^xsd:dateTimeStamp
    xsd:dateTimeStamp("2020-01-01"^^xsd:date) => undefined
    xsd:yearMonthDuration("P14M3D"^^xsd:duration) => "P1Y2M"^^xsd:yearMonthDuration
    xsd:dayTimeDuration("-P1YT36H"^^xsd:duration) => "-P1DT12H"^^xsd:dayTimeDuration
    xsd:yearMonthDuration("P3D"^^xsd:dayTimeDuration) => "P0M"^^xsd:yearMonthDuration
    xsd:string("PT90.50S"^^xsd:duration) => "PT1M30.5S"`);
});

describe('arithmetic', () => {
  itEvaluates(`
    NOW() - "P1Y"^^xsd:yearMonthDuration => "2023-02-28T12:30:45.5Z"^^xsd:dateTime
    "P1M1D"^^xsd:duration + "2024-01-31"^^xsd:date => "2024-03-01"^^xsd:date
    "2024-03-01+02:00"^^xsd:date - "PT1S"^^xsd:dayTimeDuration => "2024-02-29+02:00"^^xsd:date
    "0000-01-01T00:00:00"^^xsd:dateTime - "PT0.25S"^^xsd:dayTimeDuration => "-0001-12-31T23:59:59.75"^^xsd:dateTime
    "2000-01-01"^^xsd:date - "P13798002000Y"^^xsd:yearMonthDuration => "-13798000000-01-01"^^xsd:date
    "23:12:00+03:00"^^xsd:time + "P1DT3H15M"^^xsd:dayTimeDuration => "02:27:00+03:00"^^xsd:time
    "10:00:00"^^xsd:time + "P1M"^^xsd:yearMonthDuration => undefined
    "1975"^^xsd:gYear + "P1Y"^^xsd:yearMonthDuration => undefined
    NOW() - "2024-02-28T12:00:00"^^xsd:dateTime => "P1DT30M45.5S"^^xsd:dayTimeDuration
    "2000-01-01"^^xsd:date - "2001-01-01"^^xsd:date => "-P366D"^^xsd:dayTimeDuration
    "17:00:00-06:00"^^xsd:time - "08:00:00+09:00"^^xsd:time => "P1D"^^xsd:dayTimeDuration
    NOW() - "2024-02-28"^^xsd:date => undefined
    NOW() + NOW() => undefined
    NOW() + 1 => undefined
    "P1D"^^xsd:dayTimeDuration - NOW() => undefined
    "P1Y"^^xsd:yearMonthDuration - "P13M"^^xsd:yearMonthDuration => "-P1M"^^xsd:yearMonthDuration
    "P1Y"^^xsd:yearMonthDuration + "P1D"^^xsd:dayTimeDuration => "P1Y1D"^^xsd:duration
    "P1Y"^^xsd:yearMonthDuration - "P1D"^^xsd:dayTimeDuration => undefined
    -"P1D"^^xsd:dayTimeDuration => "-P1D"^^xsd:dayTimeDuration
    "P2Y11M"^^xsd:yearMonthDuration * 2.3 => "P6Y9M"^^xsd:yearMonthDuration
    2.1e0 * "PT2H10M"^^xsd:dayTimeDuration => "PT4H33M"^^xsd:dayTimeDuration
    "P1D"^^xsd:dayTimeDuration * "NaN"^^xsd:double => undefined
    "P2Y11M"^^xsd:yearMonthDuration / 1.5 => "P1Y11M"^^xsd:yearMonthDuration
    "P1D"^^xsd:dayTimeDuration / "INF"^^xsd:double => "PT0S"^^xsd:dayTimeDuration
    "P1D"^^xsd:dayTimeDuration / 0 => undefined
    "P3Y4M"^^xsd:yearMonthDuration / "-P1Y4M"^^xsd:yearMonthDuration => -2.5
    "P2D"^^xsd:dayTimeDuration / "PT1H"^^xsd:dayTimeDuration => 48.0
    "P1M"^^xsd:yearMonthDuration / "P1D"^^xsd:dayTimeDuration => undefined
    DAY("PT49H"^^xsd:dayTimeDuration) * 10 + HOURS("PT49H"^^xsd:dayTimeDuration) => 21
    SECONDS("-PT61.5S"^^xsd:duration) => -1.5
    YEAR("P400D"^^xsd:dayTimeDuration) => undefined`);

  it('refuses a result that is too long to be a value', () => {
    const huge = `"P${'9'.repeat(1000)}Y"^^xsd:duration`;
    expect(() => evaluate(`NOW() + ${huge}`)).toThrow(/computed year or duration is 1000 digits/);
    expect(() => evaluate(`1e300 * ${huge}`)).toThrow(/computed year or duration is 1000 digits/);
  });
});

describe('ADJUST', () => {
  itEvaluates(`
    ADJUST(NOW(), "PT14H"^^xsd:dayTimeDuration) => "2024-03-01T02:30:45.5+14:00"^^xsd:dateTime
    ADJUST("2002-03-07-07:00"^^xsd:date, "-PT10H"^^xsd:dayTimeDuration) => "2002-03-06-10:00"^^xsd:date
    ADJUST("10:00:00"^^xsd:time, "PT0S"^^xsd:dayTimeDuration) => "10:00:00Z"^^xsd:time
    ADJUST("10:00:00-07:00"^^xsd:time, "") => "10:00:00"^^xsd:time
    ADJUST(NOW(), "PT15H"^^xsd:dayTimeDuration) => undefined
    ADJUST(NOW(), "PT1S"^^xsd:dayTimeDuration) => undefined`);
});
