import type { SchemaGraph } from '../schema/graph/schema-graph.js';
import { nodesWhere, reaches, type SchemaNode } from '../schema/graph/schema-node.js';
import { splitPointer, valueAt } from '../schema/json-pointer.js';
import { isObject } from '../schema/json.js';
import {
  error,
  type Place,
  SchemaError,
  type SchemaFault,
  type SchemaSource,
} from '../schema/schema-fault.js';
import type { JsonSchemaValue } from '../schema/schema.options.js';
import { decodeLeniently, resolveUri } from '../schema/sources/schema-sources.js';
import type { SchemaCompiler } from '../validation/schema-compiler.js';
import { valueOf } from './document-files.js';
import { describeKind, kindAt } from './object-kinds.js';
import { indexComponents, nodesOfAll, placedAtUse, schemaOfAll } from './schema-uses.js';
import { SourceDocument, type SourceTarget } from './source-document.js';

/** Whether a file is the root of an OpenAPI document. */
export const isOpenApi = ({ value }: SchemaSource): boolean => Boolean(valueAt(value, ['openapi']));

const keysOf = (value: unknown): string[] => (isObject(value) ? Object.keys(value) : []);

/** What stands at a place instead of a schema. A file that is part of a split document is known by its shape. */
function impostorAt(place: Place): string | undefined {
  if (isOpenApi(place.source)) {
    const kind = kindAt(splitPointer(place.pointer));
    return kind && kind !== 'Schema' ? describeKind(kind) : undefined;
  }
  const value = valueOf(place);
  if (!isObject(value) || 'type' in value || 'properties' in value || '$ref' in value) return undefined;
  if (keysOf(value.responses).some((key) => /^(\d\d\d|\dXX|default)$/.test(key)))
    return describeKind('Operation');
  return keysOf(value.content).some((key) => key.includes('/'))
    ? 'a Request Body or a Response object'
    : undefined;
}

const reachesImpostor = reaches(({ ref }) => ref !== undefined && impostorAt(ref.place) !== undefined);

/** The places where a schema is, or refers to, another object of OpenAPI. As a schema, that would check nothing. */
export function impostorFaults(root: SchemaNode): SchemaFault[] {
  const targets = new Set([root, ...[...nodesWhere(root, reachesImpostor)].flatMap(({ ref }) => ref ?? [])]);
  return [...targets].flatMap(({ place }) => {
    const what = impostorAt(place);
    const remedy =
      'Refer to a schema. @MapRequest and @MapResponse also take an operation, a Request Body or a Response, named through the root file, as in "openapi.yml#CreateBook".';
    return what ? error(place, `This is ${what}, not a schema, so it would check nothing.`, remedy) : [];
  });
}

/** Links the schemas at some places of a document. Throws a `SchemaError` as `compiler.load` does. */
export async function linkSchemas<P extends Place>(
  places: readonly P[],
  compiler: SchemaCompiler,
  groups?: readonly string[],
): Promise<Map<P, SchemaNode>> {
  try {
    const all = await compiler.load(schemaOfAll(places), { groups });
    compiler.raise(impostorFaults(all));
    return nodesOfAll(places, all);
  } catch (cause) {
    if (!(cause instanceof SchemaError)) throw cause;
    throw new SchemaError(cause.faults.map((fault) => placedAtUse(fault, places)));
  }
}

/** The OpenAPI files among the schemas of one app or project. */
export class OpenApiSources {
  private readonly documents = new Map<SchemaSource, SourceDocument>();

  constructor(private readonly graph: SchemaGraph) {}

  /** The document in a file, or `undefined` where there is no such file or it is no OpenAPI document. */
  async documentAt(address: string): Promise<SourceDocument | undefined> {
    const root = this.heldAt(address) ?? (await this.searched(address));
    return root && isOpenApi(root) ? this.documentOf(root) : undefined;
  }

  /** The fault of a name in `openapi.implements` for which `documentAt` has nothing. */
  noDocument(name: string): SchemaFault {
    const { sources } = this.graph;
    return (
      this.heldAt(name)?.faults.find(({ severity }) => severity === 'error') ??
      (this.heldAt(name)
        ? error(undefined, `${name} is no OpenAPI document.`, 'Name the file that has the "openapi" field.')
        : error(
            undefined,
            `The file "${name}" was not found.`,
            sources.remedyFor(name, sources.uriOfName(name)),
          ))
    );
  }

  /** The document whose root is this file. */
  documentOf(root: SchemaSource): SourceDocument {
    if (!this.documents.has(root)) this.documents.set(root, new SourceDocument(root, this.graph.sources));
    return this.documents.get(root)!;
  }

  /** What the argument of a route's decorator names: a part of an OpenAPI file, or else a schema, which is loaded. */
  async load(
    reference: string | JsonSchemaValue,
    compiler: SchemaCompiler,
    groups: readonly string[] | undefined,
  ): Promise<{ target: SourceTarget; node?: undefined } | { target?: undefined; node: SchemaNode }> {
    const [address = '', ...rest] = typeof reference === 'string' ? reference.split('#') : [];
    const fragment = decodeLeniently(rest.join('#'));
    const mayBeTarget =
      fragment !== '' &&
      (!fragment.startsWith('/') || /^\/(paths|webhooks|components\/(?!schemas))/.test(fragment));
    const document = mayBeTarget ? await this.documentAt(address) : undefined;
    const target = document?.targetOf(fragment);
    if (target) {
      compiler.raise([...document!.files.root.faults, ...document!.versionFaults(), ...target.faults]);
      await indexComponents(document!.files, this.graph);
      return { target };
    }
    const node = await compiler.load(reference, { groups }).catch((cause: unknown) => {
      const isUnknownName = cause instanceof SchemaError && cause.faults.every(({ place }) => !place);
      throw document && isUnknownName && !fragment.startsWith('/') ? document.noOperation(fragment) : cause;
    });
    compiler.raise(impostorFaults(node));
    return { node };
  }

  private heldAt(address: string): SchemaSource | undefined {
    const { sources } = this.graph;
    return sources.at(resolveUri(address, sources.base) ?? address);
  }

  /** A file that only the graph finds: through the loader, or by an absolute path. */
  private async searched(address: string): Promise<SchemaSource | undefined> {
    try {
      return (await this.graph.link(address)).node.place.source;
    } catch (cause) {
      if (cause instanceof SchemaError) return undefined;
      throw cause;
    }
  }
}
