import { hasFiles } from '../../request/request-schema.js';
import { usableDefault } from '../../shaping/default-advice.js';
import { appendPointer } from '../../schema/json-pointer.js';
import type { Finding } from '../../schema/findings.js';
import { error, type SchemaFault } from '../../schema/schema-fault.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { forDirection } from '../../shaping/directions.js';
import type { SchemaCompiler } from '../../validation/schema-compiler.js';
import type { SchemaSet } from '../project/schema-set.js';

/** Why a value breaks a schema. It may be meant for either direction, and so lack a `readOnly` or `writeOnly` field. */
async function breach(
  node: SchemaNode,
  value: unknown,
  compiler: SchemaCompiler,
): Promise<string | undefined> {
  let shortest: string[] | undefined;
  for (const shape of new Set([node, forDirection(node, 'request'), forDirection(node, 'response')])) {
    const { violations } = await compiler.check(compiler.compile(shape), value);
    if (violations.length === 0) return undefined;
    if (!shortest || violations.length < shortest.length)
      shortest = violations.map(({ field, message }) => `${field || 'it'} ${message}`);
  }
  return shortest?.join('; ');
}

function faultAt({ place }: SchemaNode, keys: (string | number)[], noun: string, reason: string): Finding {
  const fault = error(
    { source: place.source, pointer: appendPointer(place.pointer, ...keys) },
    `This ${noun} breaks its own schema: ${reason.replace(/\.$/, '')}.`,
    `Correct the ${noun} or the schema.`,
  );
  return { ...fault, kind: `broken ${noun}` };
}

/** The defaults that break their schema. The server never fills them in. */
export async function defaultFaults({ nodes, compiler }: SchemaSet): Promise<SchemaFault[]> {
  const faults: SchemaFault[] = [];
  for (const node of nodes) {
    const value = node.keywords.default;
    const reason = value === undefined ? undefined : await breach(node, value, compiler);
    if (reason === undefined) continue;
    // `{}` may be complete once the defaults inside it are filled.
    if (usableDefault(node, [forDirection(node, 'request')], compiler.plainEngine) === undefined)
      faults.push(faultAt(node, ['default'], 'default', reason));
  }
  return faults;
}

/** The examples that break their schema. No JSON value is an upload, so schemas with a `$file` are passed over. */
export async function exampleFaults({ nodes, compiler }: SchemaSet): Promise<SchemaFault[]> {
  const faults: SchemaFault[] = [];
  for (const node of nodes) {
    const { example, examples = [] } = node.keywords;
    const stated = [
      { keys: ['example'], value: example },
      ...examples.map((value, index) => ({ keys: ['examples', index], value })),
    ];
    for (const { keys, value } of stated) {
      const reason = value === undefined || hasFiles(node) ? undefined : await breach(node, value, compiler);
      if (reason !== undefined) faults.push(faultAt(node, keys, 'example', reason));
    }
  }
  return faults;
}
