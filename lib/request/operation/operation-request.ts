import { describeKind } from '../../contract/object-kinds.js';
import { linkSchemas } from '../../contract/openapi-sources.js';
import { type MediaType, type Parameter, type SchemaUse, schemasOf } from '../../contract/operation.js';
import type { SourceTarget } from '../../contract/source-document.js';
import { matchesMediaRange, mediaTypeOf } from '../../http/media-type.js';
import { anyOf } from '../../schema/graph/described-by.js';
import type { SchemaNode } from '../../schema/graph/schema-node.js';
import { error, SchemaError, type SchemaFault } from '../../schema/schema-fault.js';
import { forDirection } from '../../shaping/directions.js';
import type { SchemaCompiler } from '../../validation/schema-compiler.js';
import type { RequestPart } from '../../validation/violation.js';
import { JSON_LINES } from '../body/media-types.js';
import { setMediaBodies } from './media-bodies.js';
import { asExactRequest, type RequestSchema, toRequestSchema, writable } from '../request-schema.js';
import { fieldOf, type ParameterField } from '../text/parameter-decoder.js';
import { mediaSchema } from './media-schema.js';

/** The request of an operation or a Request Body object, as the kit's request schemas. */
export interface OperationRequest {
  readonly target: SourceTarget;
  /** The request as a schema file would state it. */
  readonly node: SchemaNode;
  /** Its body is the union of all media types. */
  readonly schema: RequestSchema;
  /** The request under each media type. Empty where there is no body. */
  readonly byMedia: readonly { readonly range: string; readonly schema: RequestSchema }[];
  readonly fields: readonly ParameterField[];
}

/** What narrows the request of an operation: the options of `@MapRequest`. */
export interface RequestChoice {
  readonly part?: RequestPart;
  readonly consumes?: string | readonly string[];
  readonly groups?: readonly string[];
}

const STYLES: Record<Parameter['part'], readonly string[]> = {
  params: ['simple', 'label', 'matrix'],
  query: ['form', 'spaceDelimited', 'pipeDelimited', 'deepObject'],
  headers: ['simple'],
  cookies: ['form', 'cookie'],
};
const ALL_STYLES = new Set(Object.values(STYLES).flat());

/** What would leave a parameter unchecked, or refuse every value of it. */
function parameterFaults(
  { place, part, style, schema, media }: Parameter,
  { plan }: ParameterField,
): SchemaFault[] {
  if (!media && !ALL_STYLES.has(style))
    return [error(place, `"${style}" is not a style.`, `Write ${STYLES[part].join(', ')}.`)];
  if (!schema && ['type', 'enum', 'items', 'pattern'].some((word) => word in place.value))
    return [
      error(
        place,
        'The rules of this parameter stand beside its name, where they check nothing.',
        'Put them under "schema".',
      ),
    ];
  if (style !== 'text' || [...plan.types].some((type) => type !== 'object' && type !== 'array')) return [];
  return [
    error(
      place,
      `A parameter in ${media!.range} is read as text, which its schema refuses.`,
      'Use JSON, a "style", or the type string.',
    ),
  ];
}

function mediaFaults({ range, itemSchema }: MediaType): SchemaFault[] {
  if (!itemSchema || JSON_LINES.test(mediaTypeOf(range))) return [];
  const remedy = 'Use application/jsonl, or leave this type out with the option "consumes".';
  return [error(itemSchema, `The items of ${range} cannot be read, so they would not be checked.`, remedy)];
}

function chosenContent(
  content: readonly MediaType[],
  { consumes }: RequestChoice,
  target: SourceTarget,
): readonly MediaType[] {
  if (consumes === undefined) return content;
  return [consumes].flat().flatMap((wanted) => {
    const type = mediaTypeOf(wanted);
    const within = content.filter(({ range }) => matchesMediaRange(mediaTypeOf(range), type));
    const around = content.find(({ range }) => matchesMediaRange(type, mediaTypeOf(range)));
    if (within.length > 0) return within;
    if (around) return { ...around, range: type };
    const remedy = 'Add it to "content", or take it out of "consumes".';
    throw new SchemaError([error(target.place, `This takes no body of the type ${type}.`, remedy)]);
  });
}

function partSchema(
  parameters: readonly Parameter[],
  nodes: ReadonlyMap<SchemaUse, SchemaNode>,
  target: SourceTarget,
): SchemaNode {
  const required = parameters.filter((one) => one.required || one.part === 'params').map(({ name }) => name);
  const properties = parameters.map(({ name, schema, place }): [string, SchemaNode] => [
    name,
    schema ? writable(nodes.get(schema)!) : { place, keywords: {} },
  ]);
  return { place: target.place, keywords: { type: ['object'], required }, properties: new Map(properties) };
}

/** Links the request that a target describes. Throws a `SchemaError` where it describes none, or not the chosen part. */
export async function operationRequest(
  target: SourceTarget,
  choice: RequestChoice,
  compiler: SchemaCompiler,
): Promise<OperationRequest> {
  const { place } = target;
  if (target.kind === 'Response') {
    const remedy = 'Give it to @MapResponse. @MapRequest takes an operation, a Request Body or a schema.';
    throw new SchemaError([
      error(place, `This is ${describeKind(target.kind)}, which describes no request.`, remedy),
    ]);
  }
  const all = target.kind === 'Operation' ? target.operation : { parameters: [], body: target.body };
  const isChosen = (part: RequestPart): boolean => (choice.part ?? part) === part;
  const parameters = all.parameters.filter(({ part }) => isChosen(part));
  const content = isChosen('body') ? chosenContent(all.body.content, choice, target) : [];
  const needed = choice.part ?? (target.kind === 'Request Body' ? 'body' : undefined);
  if (needed && parameters.length + content.length === 0) {
    const remedy = 'Describe that part there, or name another "part".';
    throw new SchemaError([
      error(place, `This describes no "${needed}", so nothing would be checked.`, remedy),
    ]);
  }

  const nodes = await linkSchemas(
    schemasOf([...parameters, { ...all.body, content }]),
    compiler,
    choice.groups,
  );
  const fields = parameters.map((parameter) =>
    fieldOf(parameter, parameter.schema && forDirection(nodes.get(parameter.schema)!, 'request'), parameters),
  );
  compiler.raise([
    ...parameters.flatMap((one, i) => parameterFaults(one, fields[i]!)),
    ...content.flatMap(mediaFaults),
  ]);

  const used = new Set(parameters.map(({ part }) => part));
  // A request schema needs a part, and every route has this one.
  if (used.size + content.length === 0) used.add('params');
  const parts = [...used].map((part): [string, SchemaNode] => [
    part,
    partSchema(
      parameters.filter((parameter) => parameter.part === part),
      nodes,
      target,
    ),
  ]);
  const requestWith = (body: SchemaNode | undefined): SchemaNode =>
    asExactRequest({
      place,
      keywords: body && all.body.required ? { required: ['body'] } : {},
      properties: new Map(
        body ? [...parts, ['body', { place: body.place, keywords: {}, allOf: [body] }]] : parts,
      ),
    });
  const bodies = content.map((media) => mediaSchema(media, nodes, place));
  const node = requestWith(bodies.length > 0 ? anyOf(bodies) : undefined);
  const schema = toRequestSchema(node);
  const byMedia = content.map(({ range, encoding }, i) => ({
    range,
    encoding,
    schema: bodies.length === 1 ? schema : toRequestSchema(requestWith(bodies[i])),
  }));
  if (schema.parts.body)
    setMediaBodies(
      schema.parts.body.withBranches,
      byMedia.map(({ range, encoding, schema: own }) => ({
        range,
        encoding,
        node: own.parts.body!.withBranches,
      })),
    );
  return { target, node, schema, byMedia, fields };
}
