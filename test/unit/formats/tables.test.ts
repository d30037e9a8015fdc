import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { inputOf, read, readAll } from '../../support/formats/documents.js';

describe('rows as nodes', () => {
  const clean = 'id,name,code,weight\n34,"Tube, ø 5",00123,1.6\n35,"Two\nlines",17500,\n';
  const expected = [
    ':part34 rdf:type :Part',
    ':part34 :name "Tube, ø 5"',
    ':part34 :code "00123"',
    ':part34 :weight 1.6',
    ':part35 rdf:type :Part',
    ':part35 :name "Two\nlines"',
    ':part35 :code "17500"',
  ];
  const semicolons = 'id;name;code;weight\n34;Tube, ø 5;00123;1,6\n35;"Two\nlines";17500;\n';

  it.each([
    ['clean', clean],
    ['with a byte-order mark', `\ufeff${clean}`],
    ['as UTF-16 with tabs', iconv.encode(semicolons.replaceAll(';', '\t'), 'utf-16')],
    ['as Windows-1252', iconv.encode(clean, 'windows-1252')],
    ['with CRLF', clean.replaceAll('\n', '\r\n')],
    ['with no final line break', clean.trimEnd()],
    ['with semicolons and decimal commas', semicolons],
    ['with a sep= line', `sep=;\n${semicolons}`],
    ['with empty rows', `\n,,,\n${clean.replace('\n35', '\n\n,,,\n35')}\n,,,\n`],
    ['with a title', `Parts list\n${clean}`],
    ['with a title that has a comma', `Parts, March 2021\n${semicolons}`],
    ['with a padded title of two rows', `Parts;;;\nPrinted;4 March;;\n;;;\n${semicolons}`],
    [
      'with empty columns on the right',
      'id,name,code,weight,,\n34,"Tube, ø 5",00123,1.6,,\n35,"Two\nlines",17500,,,\n',
    ],
    [
      'with spaces and guarded zeros',
      'id , name, code, weight\n 34 , "Tube, ø 5" , ="00123", 1.6\n35,"Two\nlines",17500, \n',
    ],
  ])('reads a file saved %s', async (_, content) => {
    expect((await read('Part.csv', content)).lines).toEqual(expected);
    expect((await readAll([inputOf('PART.CSV', content, 1)])).lines).toEqual(expected);
  });

  it('says when it takes a line for a title, and takes the header line that it is told', async () => {
    expect((await read('Part.csv', `Parts\n${clean}`)).warnings).toEqual([
      expect.stringMatching(/line 2: .*--header-line/),
    ]);
    expect(await read('Part.csv', `a,b,c,d\n${clean}`, { headerLine: 2 })).toMatchObject({
      lines: expected,
      warnings: [],
    });
  });

  it.each([',name\nr1,Ann\nr2,Bob\n', ',name\r\r\nr1,Ann\r\r\nr2,Bob\r\r\n'])(
    'does not take a header for a title because its first cell is empty: %j',
    async (text) => {
      const { lines, warnings } = await read('t.csv', text, { key: 'column1' });
      expect(lines.filter((line) => line.includes(':name'))).toEqual([':tr1 :name "Ann"', ':tr2 :name "Bob"']);
      expect(warnings).toEqual([]);
    },
  );

  it('warns of a header that looks like data', async () => {
    expect((await read('t.csv', '1,Ann\n2,Bob\n')).warnings).toEqual([expect.stringContaining('add a header')]);
    expect((await read('t.csv', 'country,2020\nPeru,1\n')).warnings).toEqual([]);
  });

  it('keeps apart the rows of classes that end in digits', async () => {
    const { lines } = await readAll([inputOf('Q1.csv', 'id\n11\n'), inputOf('Q11.csv', 'id\n1\n')]);
    expect(lines).toEqual([':q1_11 rdf:type :Q1', ':q11_1 rdf:type :Q11']);
  });

  it.each([
    ['n:double', {}],
    ['n', { column: ['n=number'] }],
  ])('takes any spelling of a number in the declared column %s', async (heading, options) => {
    const key = heading === 'n' ? 'id' : ':ID';
    const { lines } = await read('t.csv', `${key},${heading}\na,007\nb,+5\nc,1E3\nd,-Infinity\ne,-0.5\nf,0\n`, options);
    expect(lines.flatMap((line) => line.split(' :n ').slice(1))).toEqual([
      '7',
      '5',
      '"1E+3"^^xsd:double',
      '"-INF"^^xsd:double',
      '-0.5',
      '0',
    ]);
  });

  it('makes a blank node of a row without a key', async () => {
    expect((await read('note.csv', 'Long text\nsome; text\n')).lines).toEqual([
      '_:1 rdf:type :Note',
      '_:1 :Long_text "some; text"',
    ]);
  });

  it('takes a class, a key, links and the types of columns', async () => {
    const options = {
      type: 'owl:Thing',
      key: 'NO',
      link: ['supplier_id', 'boss=Person'],
      column: ['zip=text', 'x=skip', 'page=iri'],
    };
    expect(
      (await read('a.csv', 'no,supplier_id,boss,zip,x,page,rdfs:label\nA 1,14,7,75001,?,urn:page,One\n', options))
        .lines,
    ).toEqual(
      [
        'rdf:type owl:Thing',
        ':supplier_id :supplier14',
        ':boss :person7',
        ':zip "75001"',
        ':page urn:page',
        'rdfs:label "One"',
      ].map((rest) => `:thingA%201 ${rest}`),
    );
  });
});

describe('rows as edges', () => {
  it('annotates each edge, and keeps parallel ones', async () => {
    const { lines } = await read('Shipment.csv', 'supplier,part,quantity\n14,34,500\n14,34,500\n', {
      from: 'supplier',
      to: 'part',
    });
    expect(lines).toEqual([
      ':supplier14 :shipment :part34 ~_:1',
      ':supplier14 :shipment :part34 ~_:2',
      '_:1 :quantity 500',
      '_:2 :quantity 500',
    ]);
  });

  it('names an edge by its key', async () => {
    const { lines } = await read('a.csv', 'id,a,b\n9,1,2\n', { from: 'a=Person', to: 'b=Person', type: 'knows' });
    expect(lines).toEqual([':person1 :knows :person2 ~:knows9']);
  });
});

describe('bad tables', () => {
  it.each([
    ['too many cells', '2,b,extra', 'The header has 2 columns, and this row has 3'],
    ['too few cells', '2', 'The header has 2 columns, and this row has 1'],
    ['an open quote', '2,"b', 'A quote opens a cell'],
    ['an empty key', ',b', 'The column "id" is empty'],
    ['a repeated key', '1,b', 'The key "1" in the column "id" is also that of line 2'],
  ])('name the line with %s, or skip only that line', async (_, row, cause) => {
    for (const lastRow of ['3,c', '3,"c"']) {
      const text = `id,name\r\n1,"a\r\na"\r\n${row}\r\n${lastRow}\r\n`;
      await expect(read('t.csv', text)).rejects.toThrow(`t.csv, line 4: ${cause}`);
      const { lines, skippedLines } = await read('t.csv', text, { skipInvalid: true });
      expect(skippedLines).toEqual([4]);
      expect(lines.filter((line) => line.includes(':name'))).toEqual([':t1 :name "a\na"', ':t3 :name "c"']);
    }
  });

  it.each([
    ['a,b\n1,2\n', { key: 'c' }, '--key names the column "c", and the columns are "a", "b"'],
    ['a,b\n1,2\n', { from: 'a' }, 'both --from and --to'],
    ['a,b\n1,2\n', { column: ['a=colour'] }, 'TYPE is one of'],
    ['a,a\n1,2\n', {}, 'Two columns are named "a"'],
    ['a b,a_b\n1,2\n', {}, 'The columns "a b" and "a_b" give the same property'],
    ['1,2\n3,4\n', {}, 'starts with a header'],
  ])('are refused with advice: %j %j', async (text, options, message) => {
    await expect(read('t.csv', text, options)).rejects.toThrow(message);
  });

  it('need a type when they have no name', async () => {
    await expect(read('standard input', 'a,b\n1,2\n')).rejects.toThrow('--type');
  });
});

describe('Neo4j-style files', () => {
  it('keep labels, lists and the properties of each edge', async () => {
    const people =
      'personId:ID(Person),name,born:int,tags:string[],note:IGNORE,:LABEL\n007,Ann,1964,a;b,x,Person;Actor\n';
    const roles =
      ':START_ID(Person),role,rating:float,:END_ID(Movie),:TYPE\n007,1999,4.5,007,ACTED_IN\n007,,,007,ACTED_IN\n';
    expect((await readAll([inputOf('people.csv', people), inputOf('roles.csv', roles)])).lines).toEqual([
      '_:1 :item "a" ~_:2',
      '_:2 :item "b" ~_:1',
      ':person007 :ACTED_IN :movie007 ~_:3',
      ':person007 :ACTED_IN :movie007 ~_:4',
      ':person007 rdf:type :Person',
      ':person007 rdf:type :Actor',
      ':person007 :personId "007"',
      ':person007 :name "Ann"',
      ':person007 :born 1964',
      ':person007 :tags _:1',
      '_:3 :role "1999"',
      '_:3 :rating 4.5',
    ]);
  });

  it('split arrays and labels at the delimiter given, and warn of a bar if none is', async () => {
    const text = ':ID,:LABEL,tags:string[],note\n1,A,x,a|b\n2,A|B,x|y,\n3,A,x|z,\n';
    expect((await read('a.csv', text)).warnings).toEqual([
      expect.stringMatching(/^a.csv, line 3: The column ":LABEL" has a "\|".*--array-delimiter '\|'/),
      expect.stringMatching(/^a.csv, line 3: The column "tags:string\[\]" has a "\|"/),
    ]);
    const split = await read('a.csv', text, { arrayDelimiter: '|' });
    expect(split.warnings).toEqual([]);
    expect(split.lines.filter((line) => line.includes('rdf:type :B'))).toHaveLength(1);
    expect(split.lines.flatMap((line) => /:item "(.*)"/.exec(line)?.[1] ?? [])).toEqual(['x', 'x', 'y', 'x', 'z']);
    expect((await read('a.csv', text, { arrayDelimiter: ';' })).warnings).toEqual([]);
  });

  it('may be one APOC export of both nodes and relationships', async () => {
    const text =
      '"_id","_labels","name","year","_start","_end","_type","year"\n' +
      '"0",":Actor:Person","Ann","1964",,,,\n"1","","Heat","",,,,\n,,,,"0","1","ACTED_IN","1995"\n';
    expect((await read('all.csv', text)).lines).toEqual([
      ':node0 :ACTED_IN :node1 ~_:1',
      ':node0 rdf:type :Actor',
      ':node0 rdf:type :Person',
      ':node0 :name "Ann"',
      ':node0 :year 1964',
      ':node1 :name "Heat"',
      '_:1 :year 1995',
    ]);
    await expect(read('all.csv', `${text},,,,"0",,"ACTED_IN",\n`)).rejects.toThrow(
      'line 5: The column "_end" is empty',
    );
  });

  it('are a plain table if flags say how to read APOC’s columns', async () => {
    const text = '_id,_labels,_start,_end,_type\n,,0,1,KNOWS\n';
    const { lines } = await read('all.csv', text, { from: '_start=Person', to: '_end=Person', type: 'knows' });
    expect(lines[0]).toMatch(/^:person0 :knows :person1/);
  });

  it('are a plain table, with a warning, once APOC’s columns are moved', async () => {
    const { warnings } = await read('all.csv', '_start,_end,_type,_id,_labels\n0,1,KNOWS,,\n');
    expect(warnings).toEqual([expect.stringContaining('line 1: This is read as a plain table')]);
  });

  it('refuse a value that is not of its column’s type', async () => {
    await expect(read('n.csv', ':ID,born:int\na,soon\n')).rejects.toThrow(
      'line 2: "soon" in the column "born" is not a number',
    );
  });
});
