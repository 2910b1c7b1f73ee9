import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, it } from 'vitest';
import { loadDocument } from '../../../lib/contract/loaded-document.js';
import { Random } from '../../../lib/generation/random.js';
import { ValueGenerator } from '../../../lib/generation/value-generator.js';
import { STANDARD_FORMATS } from '../../../lib/validation/engine/standard-formats.js';
import { carrying, changesOf, linesOf } from './documents.js';
import { randomSchema, refactored, tightened, TREE } from './random-schemas.js';

const SEEDS = Array.from({ length: Number(process.env.DIFF_SEEDS ?? 40) }, (_, seed) => seed);

/** Stock Ajv, which shares neither the graph nor the engine with the command. */
const ajv = new Ajv2020({ strict: false, validateSchema: false, formats: STANDARD_FORMATS });
const validatorOf = ({ schema, schemas }) =>
  ajv.compile(JSON.parse(JSON.stringify({ allOf: [schema], components: { schemas } })));

const plain = (schema) => ({ schema, schemas: { Tree: TREE } });
function rewritten(random, schema) {
  const schemas = { Tree: TREE };
  return { schema: refactored(random, schema, schemas), schemas };
}
const documentOf = (direction, { schema, schemas }) => carrying(direction, schema, schemas);

/** The changes where one version sends and the other receives: in a request for an even seed, else in a response. */
async function between(seed, sender, receiver) {
  const changes = await (seed % 2 === 0
    ? changesOf(documentOf('request', sender), documentOf('request', receiver))
    : changesOf(documentOf('response', receiver), documentOf('response', sender)));
  const examples = changes.flatMap(({ example }) => example ?? []);
  const [sends, takes] = examples.length > 0 ? [validatorOf(sender), validatorOf(receiver)] : [];
  for (const { value } of examples)
    expect([sends(value), takes(value)], `seed ${seed}`).toEqual([true, false]);
  return changes.filter(({ severity }) => severity !== 'safe');
}

it('finds no change between a document and itself, or a refactoring of it', async () => {
  for (const seed of SEEDS) {
    const random = new Random(seed);
    const schema = randomSchema(random);
    const direction = seed % 2 === 0 ? 'request' : 'response';
    const [one, other] = [plain(schema), rewritten(random, schema)].map((side) =>
      documentOf(direction, side),
    );
    const found = [await linesOf(other, other), await linesOf(one, other), await linesOf(other, one)];
    expect.soft(found.flat(), `seed ${seed}`).toEqual([]);
  }
});

it('finds a tightened rule behind a refactoring, with an example that only one side accepts', async () => {
  for (const seed of SEEDS) {
    const random = new Random(`tightened ${seed}`);
    const schema = randomSchema(random);
    const [loose, tight] = [rewritten(random, schema), rewritten(random, tightened(random, schema))];
    const found = await between(seed, loose, tight);
    expect.soft(found.length, `seed ${seed}`).toBeGreaterThan(0);
    const unproven = found.filter(
      ({ example, message }) => !example && !/^response.*enum gained/.test(message),
    );
    expect.soft(unproven, `seed ${seed}`).toEqual([]);
    expect.soft(await between(seed, tight, loose), `seed ${seed}`).toEqual([]);
  }
});

it('calls unrelated schemas safe only where no generated value is refused', async () => {
  let safe = 0;
  for (const seed of SEEDS) {
    const random = new Random(`unrelated ${seed}`);
    const some = () => randomSchema(random, 2);
    const [a, b, c] = [some(), some(), some()];
    const mixes = [
      a,
      { anyOf: [a, b] },
      { oneOf: [a, b] },
      { oneOf: [a, b, c] },
      { ...a, not: b },
      { if: a, then: c, else: b },
      { allOf: [a, b] },
    ];
    const [sender, receiver] = [plain(random.pick(mixes)), plain(random.pick(mixes))];
    if ((await between(0, sender, receiver)).length > 0) continue;
    safe++;
    const { operations, schemas } = await loadDocument(documentOf('request', sender));
    const takes = validatorOf(receiver);
    const samples = new ValueGenerator({ seed }).systematic(
      schemas.nodeOf(operations[0].body.content[0].schema),
    );
    const refused = [...samples].filter(({ value }) => !takes(value));
    expect
      .soft(refused.slice(0, 1), `seed ${seed}: ${JSON.stringify([sender.schema, receiver.schema])}`)
      .toEqual([]);
  }
  expect(safe).toBeGreaterThan(SEEDS.length / 10);
});
