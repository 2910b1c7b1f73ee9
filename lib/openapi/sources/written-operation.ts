import { placeBelow, valueOf } from '../../contract/document-files.js';
import type { Parameter as ReadParameter } from '../../contract/operation.js';
import { fieldOf } from '../../contract/operation-sites.js';
import { routeNameFor } from '../../contract/route-paths.js';
import type { OperationTarget, SourceDocument } from '../../contract/source-document.js';
import { metadata } from '../../nest/metadata-keys.js';
import { parametersIn } from '../../nest/routes.js';
import { withGroups } from '../../schema/graph/variants.js';
import { valueAt } from '../../schema/json-pointer.js';
import { isList, type JsonObject } from '../../schema/json.js';
import { addressOf } from '../../schema/schema-fault.js';
import type { Parameter } from '../operations/parameters.js';
import type { RouteContract } from '../route-contract.js';
import type { SchemaWriter } from '../schemas/schema-writer.js';
import { type Operation, SWAGGER, userMetadata } from '../swagger-metadata.js';
import { type Components, WrittenParts } from './written-parts.js';

/** The field that ties an operation of a built document to its `WrittenOperation`, by index. */
export const WRITTEN = 'x-api-kit-written';

/** An operation as its author wrote it, to be put into a built document. */
export interface WrittenOperation {
  readonly target: OperationTarget;
  readonly fields: JsonObject;
  readonly components: Components;
  /** The parameters that `fields` has, some of them as references. */
  readonly parameters: readonly Parameter[];
  /** Whether the route has an `@ApiTags`. Without one, its tag is just the name of its controller. */
  readonly hasOwnTags: boolean;
}

/** Documents what the routes of one app take from OpenAPI files. */
export class WrittenOperations {
  /** What `finishDocument` has to put in. */
  readonly pending: WrittenOperation[] = [];
  /** Which file each component is from. Another file's component of the same name is written in place. */
  private readonly owners = new Map<string, SourceDocument>();

  constructor(
    private readonly writer: SchemaWriter,
    /** Whether the document will be finished. Metadata alone cannot carry components other than schemas. */
    private readonly isFinished: boolean,
  ) {}

  /** Adds the written parts to `own`, which documents the rest of the route. */
  describe(contract: RouteContract, own: Operation): Operation {
    const { operation: target, uses } = contract.written!;
    const responses = { ...own.responses };
    let { requestBody } = own;
    for (const { target: body } of uses.filter((use) => use.target.kind === 'Request Body'))
      requestBody = this.partsOf(contract, body.document, false).inline(body.place, body.kind);
    for (const { target: response, byStatus, description } of contract.response.written) {
      if (response.kind !== 'Response') continue;
      const copy = this.partsOf(contract, response.document, false).inline(response.place, response.kind);
      for (const key of byStatus.keys())
        responses[key] = { description: '', ...copy, ...(description && { description }) };
    }
    if (!target) return { ...own, requestBody, responses };

    const written = this.operationOf(contract, target);
    if (this.isFinished)
      return { ...own, requestBody, responses, fields: { [WRITTEN]: this.pending.push(written) - 1 } };
    const {
      parameters,
      responses: stated,
      requestBody: body,
      security: _security,
      ...fields
    } = written.fields;
    return {
      ...own,
      fields,
      parameters: [
        ...((parameters ?? []) as Parameter[]),
        ...own.parameters.filter(
          (one) => !written.parameters.some((other) => other.in === one.in && other.name === one.name),
        ),
      ],
      requestBody: (body as JsonObject | undefined) ?? requestBody,
      responses: { ...responses, ...(stated as Operation['responses'] | undefined) },
    };
  }

  private operationOf(contract: RouteContract, target: OperationTarget): WrittenOperation {
    const { route } = contract;
    const { document, place, operation } = target;
    const { files } = document;
    const parts = this.partsOf(contract, document, this.isFinished);
    // The served path has the app's prefix in it, so the file's `servers` would not fit.
    const fields = parts.inline(place, 'Operation', ['parameters', 'servers'])!;

    const routeNames = route.paths.flatMap(parametersIn);
    const nameOf = ({ part, name }: ReadParameter): string =>
      part === 'params' ? routeNameFor(name, routeNames) : name;
    const keyOf = (value: unknown): string =>
      `${String(valueAt(value, ['in']))} ${String(valueAt(value, ['name']))}`;
    const listed = [fieldOf(operation.pathItem, 'parameters'), placeBelow(place, 'parameters')]
      .flatMap((list) => files.entriesAt(list, 'a list'))
      .map(([, entry]) => [keyOf(files.follow(entry)?.value), entry] as const);
    const parameters = [...new Map(listed)].map(([key, entry]) => {
      const read = operation.parameters.find((parameter) => keyOf(parameter.place.value) === key);
      return read && nameOf(read) !== read.name
        ? { ...parts.inline(entry, 'Parameter'), name: nameOf(read) }
        : parts.copy(entry, 'Parameter');
    });
    if (parameters.length > 0 || 'parameters' in place.value) fields.parameters = parameters;

    const security = fields.security ?? valueOf({ source: files.root, pointer: '/security' });
    if (isList(security)) fields.security = security;
    for (const { name, scheme } of operation.security.flat())
      if (scheme) parts.addComponent('securitySchemes', name, 'Security Scheme');
    return {
      target,
      fields,
      components: parts.components,
      parameters: operation.parameters.map((one) => ({ name: nameOf(one), in: String(one.place.value.in) })),
      hasOwnTags:
        (userMetadata(SWAGGER.tags, route.handler) ?? metadata(SWAGGER.tags, route.controller)) !== undefined,
    };
  }

  private partsOf({ written }: RouteContract, document: SourceDocument, keepsNames: boolean): WrittenParts {
    const { nodes, uses } = written!;
    const grouped = uses.filter(({ groups }) => groups.length > 0);
    const groupsAt = (address: string): readonly string[] =>
      grouped.find(({ schemas }) => schemas.some((place) => addressOf(place) === address))?.groups ?? [];
    return new WrittenParts(
      document,
      (place) => this.writer.write(withGroups(nodes.get(addressOf(place))!, groupsAt(addressOf(place)))),
      (section, name) => {
        // With groups, a component's content is this route's alone.
        if (!keepsNames || grouped.length > 0) return false;
        const key = `${section}/${name}`;
        if (!this.owners.has(key)) this.owners.set(key, document);
        return this.owners.get(key) === document;
      },
    );
  }
}
