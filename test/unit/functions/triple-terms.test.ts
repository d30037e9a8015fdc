import { describe } from 'vitest';
import { itEvaluates } from './evaluate.js';

describe('triple terms', () => {
  itEvaluates(`
    TRIPLE(:a, :p, 1 + 1) => <<( :a :p 2 )>>
    <<( :a a <<( :b :p "x"@en )>> )>> => <<( :a rdf:type <<( :b :p "x"@en )>> )>>
    TRIPLE("a", :p, :b) => undefined
    TRIPLE(<<( :a :p :b )>>, :p, :b) => undefined
    TRIPLE(:a, BNODE(), :b) => undefined
    <<( :a :p ?unbound )>> => undefined
    SUBJECT(OBJECT(<<( :a :p <<( :b :q :c )>> )>>)) => :b
    PREDICATE(<<( :a :p :b )>>) => :p
    OBJECT(<<( :a :p 007 )>>) => 007
    SUBJECT(:a) => undefined
    isTRIPLE(<<( :a :p :b )>>) => true
    isTRIPLE(:a) => false
    isIRI(<<( :a :p :b )>>) || isLiteral(<<( :a :p :b )>>) || isBlank(<<( :a :p :b )>>) => false
    STR(<<( :a :p :b )>>) => undefined
    DATATYPE(<<( :a :p "b" )>>) => undefined
    <<( :a :p 1 )>> = <<( :a :p 1.0 )>> => true
    sameTerm(<<( :a :p 1 )>>, <<( :a :p 1.0 )>>) => false
    <<( :a :p "x"^^:t )>> = <<( :b :p "y"^^:t )>> => false
    <<( :a :p 1 )>> != :a => true
    <<( :a :p 1 )>> < <<( :a :p 2 )>> => undefined
  `);
  itEvaluates('<<( :a :p "x"^^:t )>> = <<( :a :p "y"^^:t )>> => undefined', ['sparql']);
});

describe('text direction', () => {
  itEvaluates(`
    LANGDIR("x"@ar--rtl) => "rtl"
    LANGDIR("x"@ar) => ""
    LANGDIR(:a) => undefined
    hasLANG("x"@ar--rtl) && !hasLANG("x") && !hasLANG(:a) => true
    hasLANGDIR("x"@ar--rtl) && !hasLANGDIR("x"@ar) => true
    STRLANGDIR("x", "AR", "rtl") => "x"@ar--rtl
    STRLANGDIR("x", "ar", "RTL") => undefined
    STRLANGDIR("x", "", "rtl") => undefined
    STRLANGDIR("x", "ar--ltr", "rtl") => undefined
  `);
});

describe('double negation', () => {
  itEvaluates(`
    !!true => true
    !!!true => false
  `);
  itEvaluates('!!1 => undefined', ['kgsql']);
  itEvaluates(
    `
    !!2 => true
    !!"" => false
    !!"x"@en => undefined
    !!"maybe"^^xsd:boolean => undefined
    !"x"@en => false
  `,
    ['sparql'],
  );
});
