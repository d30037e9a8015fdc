import { describe } from 'vitest';
import { itEvaluates } from './evaluate.js';

describe('casts', () => {
  itEvaluates(`
    xsd:integer(" +013 ") => 13
    xsd:integer("1.5") => undefined
    xsd:integer(-7.9) => -7
    xsd:integer(1e23) => 99999999999999991611392
    xsd:integer("NaN"^^xsd:double) => undefined
    xsd:integer(true) => 1
    xsd:integer("1"@en) => undefined
    xsd:integer(:a) => undefined
    xsd:integer(1, 2) => undefined
    xsd:byte(127.5) => "127"^^xsd:byte
    xsd:byte(128) => undefined
    xsd:decimal("+33.3300") => 33.33
    xsd:decimal("1e0") => undefined
    xsd:decimal("0.1"^^xsd:float) => 0.1
    xsd:double("-10.2E3") => "-1.02E4"^^xsd:double
    xsd:float(1e40) => "INF"^^xsd:float
    xsd:boolean("0") => false
    xsd:boolean("yes") => undefined
    xsd:boolean(0.5) => true
    xsd:string(1.0) => "1"
    xsd:string(1.5e0) => "1.5"
    xsd:string(1e7) => "1.0E7"
    xsd:string("1"^^xsd:boolean) => "true"
    xsd:string(<urn:a>) => "urn:a"
    xsd:string(BNODE()) => undefined
    xsd:dateTime("2002-10-10T17:00:00.50+00:00") => "2002-10-10T17:00:00.5Z"^^xsd:dateTime
    xsd:dateTime("2002-10-10-05:00"^^xsd:date) => "2002-10-10T00:00:00-05:00"^^xsd:dateTime
    xsd:dateTime("2002-10-10") => undefined
    xsd:dateTime(1) => undefined
    xsd:date(NOW()) => "2024-02-29Z"^^xsd:date
    xsd:time(NOW()) => "12:30:45.5Z"^^xsd:time
    xsd:date("10:00:00"^^xsd:time) => undefined
    xsd:dayTimeDuration("PT1H") => "PT1H"^^xsd:dayTimeDuration
    xsd:dayTimeDuration("P1Y") => undefined`);
});
