// A document that the kit wrote tells of `$normalize` only in a sentence, which is read back here.
import type { DocumentSchemas } from '../../../contract/document-schemas.js';
import type { SchemaUse } from '../../../contract/operation.js';
import { normalizationsIn } from '../../../openapi/schemas/keyword-notes.js';
import { reaches, replaceChildren, type SchemaNode } from '../../../schema/graph/schema-node.js';
import { variantOf } from '../../../schema/graph/variants.js';
import { hasNormalization, normalized } from '../../../shaping/normalizer.js';
import { Verdicts } from '../../../validation/engine/verdicts.js';
import type { RequestInput } from './request-input.js';

const hasSentence = reaches(({ keywords }) => normalizationsIn(keywords.description).length > 0);

/** The schema with `$normalize` wherever a description has its sentence. `description` is that of the root. */
function restored(node: SchemaNode, description: unknown = node.keywords.description): SchemaNode {
  const $normalize = normalizationsIn(description);
  if ($normalize.length === 0 && !hasSentence(node)) return node;
  return variantOf(node, `normalized ${$normalize.join()}`, {}, (copy) => {
    if ($normalize.length > 0) copy.keywords = { ...node.keywords, $normalize };
    replaceChildren(copy, (child) => restored(child));
  });
}

/** The values of a request as the server has them once it has applied `$normalize`. */
export function normalizedInput({ parameters, body }: RequestInput, schemas: DocumentSchemas): RequestInput {
  const apply = (use: SchemaUse | undefined, value: unknown, description?: unknown): unknown => {
    const node = use && restored(schemas.nodeOf(use), description);
    return node && hasNormalization(node)
      ? normalized(node, value, schemas.compiler.plainEngine, new Verdicts())
      : value;
  };
  return {
    parameters: new Map(
      [...parameters].map(([one, value]) => [one, apply(one.schema, value, one.place.value.description)]),
    ),
    body: body && { ...body, value: apply(body.media.schema, body.value) },
  };
}
