// For how many request bodies of an OpenAPI document the generator finds a value that a second validator accepts.
// Usage: npm run build && node bench/generation.mjs <document.json>
import { readFileSync } from 'node:fs';
import { registerSchema, validate } from '@hyperjump/json-schema/openapi-3-0';
import '@hyperjump/json-schema/openapi-3-1';
import { loadDocument } from '../dist/cjs/contract/loaded-document.js';
import { ValueGenerator } from '../dist/cjs/generation/value-generator.js';

const [file] = process.argv.slice(2);
if (!file) {
  console.error('Usage: node bench/generation.mjs <document.json>');
  process.exit(2);
}
const STYLES = ['least', 'plain', 'fullest', 'random'];
const ADDRESS = 'https://independent.invalid/document';

const document = JSON.parse(readFileSync(file, 'utf8'));
const dialect = document.openapi.startsWith('3.0') ? '3.0/schema' : '3.1/schema-base';
registerSchema(structuredClone(document), ADDRESS, `https://spec.openapis.org/oas/${dialect}`);
const { operations, schemas, broken } = await loadDocument(document, { tolerant: true });

const confirmed = Object.fromEntries(STYLES.map((style) => [style, 0]));
let [bodies, milliseconds] = [0, 0];
for (const operation of operations) {
  for (const { range, schema } of operation.body.content.filter((media) => media.schema)) {
    bodies++;
    const isValid = await validate(`${ADDRESS}#${encodeURI(schema.pointer)}`);
    const generator = new ValueGenerator({ seed: bodies, omit: 'readOnly' });
    for (const style of STYLES) {
      const start = performance.now();
      const value = broken.has(operation) ? undefined : generator.valid(schemas.nodeOf(schema), style);
      milliseconds += performance.now() - start;
      if (value !== undefined && isValid(value).valid) confirmed[style]++;
      else
        console.log(
          `${operation.method} ${operation.path} ${range}, ${style}: ${JSON.stringify(value) ?? 'no value'}`,
        );
    }
  }
}
for (const [style, count] of Object.entries(confirmed))
  console.log(`${style.padEnd(8)} ${count} of ${bodies} (${((100 * count) / bodies).toFixed(1)}%)`);
console.log(`Generating took ${(milliseconds / 1000).toFixed(1)} s.`);
process.exitCode = confirmed.plain >= 0.99 * bodies ? 0 : 1;
