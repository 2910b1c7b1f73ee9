// MySQL gives each column a character set and a collation of its own, which only the server knows.
import { batchesOf, type ColumnSource, selectNoRows } from './columns.js';

interface Encoding {
  readonly charset: string;
  readonly collation: string;
}

async function encodingOf(source: ColumnSource): Promise<Encoding> {
  const query = selectNoRows(source, (path) => `CONCAT(CHARSET(MIN(${path})), ' ', COLLATION(MIN(${path})))`);
  const { value } = (await query.getRawOne<{ value: string }>())!;
  const [charset, collation] = value.split(' ').map((name) => source.dataSource.driver.escape(name));
  return { charset: charset!, collation: collation! };
}

/** The result of an expression for each value, which the expression takes as its one `?`. */
async function evaluate(
  { dataSource }: ColumnSource,
  expression: string,
  values: unknown[],
): Promise<unknown[]> {
  const results: unknown[] = [];
  for (const batch of batchesOf(values)) {
    const list = batch.map((_, i) => `${expression} AS v${i}`).join(', ');
    const [row] = await dataSource.query<Record<string, unknown>[]>(`SELECT ${list}`, batch);
    results.push(...batch.map((_, i) => row![`v${i}`]));
  }
  return results;
}

/** The values that a column's character set can spell. Converting any other leaves a `?` in it. */
export async function inCharsetOf(source: ColumnSource, values: unknown[]): Promise<unknown[]> {
  const { charset } = await encodingOf(source);
  const converted = await evaluate(source, `CONVERT(? USING ${charset})`, values);
  // Through a buffer, a lone surrogate becomes the replacement character, as it does on its way to the server.
  return values.filter(
    (value, i) => typeof value !== 'string' || String(converted[i]) === Buffer.from(value).toString(),
  );
}

/** For each value a key that it shares with the values that a column takes for equal. */
export async function mysqlKeys(source: ColumnSource, type: string, values: unknown[]): Promise<unknown[]> {
  if (type === 'date' || type === 'time') {
    const cast = `CAST(CAST(? AS ${type === 'date' ? 'DATE' : 'TIME(6)'}) AS CHAR)`;
    // A day that does not exist is cast to null.
    return (await evaluate(source, cast, values)).map((key, i) => key ?? values[i]);
  }
  const { charset, collation } = await encodingOf(source);
  const inColumn = (text: string): string => `CONVERT(${text} USING ${charset}) COLLATE ${collation}`;
  // Most collations ignore spaces at the end, and whatever weighs as much as a space. Weights leave that to us.
  const [ignoresSpaces] = await evaluate(source, `${inColumn('?')} = ${inColumn("''")}`, [' ']);
  const weight =
    Number(ignoresSpaces) === 1
      ? `TRIM(TRAILING WEIGHT_STRING(${inColumn("' '")}) FROM WEIGHT_STRING(RTRIM(${inColumn('?')})))`
      : `WEIGHT_STRING(${inColumn('?')})`;
  return evaluate(source, `HEX(${weight})`, values);
}
