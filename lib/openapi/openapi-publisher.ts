import type { Type } from '@nestjs/common';
import type { Route } from '../nest/routes.js';
import { certainKeyword } from '../schema/graph/applicators.js';
import type { JsonObject } from '../schema/json.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import type { SchemaCompiler } from '../validation/schema-compiler.js';
import { deferMetadata, makeWayFor } from './deferred-metadata.js';
import { hasProperty, type SchemaProperty } from './models/json-schema.decorator.js';
import { componentNameOf, modelClasses, spreadClasses } from './models/model-classes.js';
import { parametersOf } from './operations/parameters.js';
import { requestBodyOf } from './operations/request-body.js';
import { type ResponseContext, responsesOf } from './operations/responses.js';
import { type RouteContract, usesKit } from './route-contract.js';
import { type OpenApiVersion, SchemaWriter } from './schemas/schema-writer.js';
import { restateResponses } from './operations/stated-responses.js';
import { keepComponentNames } from './sources/own-names.js';
import { type WrittenOperation, WrittenOperations } from './sources/written-operation.js';
import { documentsOf } from './sources/written-route.js';
import {
  componentModel,
  MetadataWriter,
  type Operation,
  propertyParameter,
  haveSameClassMetadata,
  unshareHandler,
} from './swagger-metadata.js';

/** The result of writing an app's swagger metadata. */
export interface Publication {
  /** The kit's components, by name. */
  readonly components: ReadonlyMap<string, JsonObject>;
  /** The operations that are to be shown as their authors wrote them. */
  readonly written: readonly WrittenOperation[];
  /** Puts back the metadata that was there before. */
  undo(): void;
}

/** Turns what the kit knows of one app's routes into the metadata that `SwaggerModule.createDocument` reads. */
export class OpenApiPublisher {
  readonly contracts = new Map<Route, RouteContract>();
  readonly properties = new Map<SchemaProperty, SchemaNode>();
  context: ResponseContext | undefined;

  constructor(
    private readonly compiler: SchemaCompiler,
    /** The `openapi.version` option. */
    readonly version: OpenApiVersion | undefined,
  ) {}

  /**
   * Writes for a plain `SwaggerModule.createDocument`, which labels its document 3.0 unless told otherwise. Where it can,
   * the work waits for such a call.
   */
  publishDefault(): void {
    // At once, since these names also hold for a schema that `SchemaValidator` gives out.
    for (const document of documentsOf(this.contracts.values()))
      keepComponentNames(document, (name) => (/^[\w.-]+$/.test(name) ? name : undefined));
    const routes = [...this.contracts.keys()];
    const controllers = new Set(routes.map(({ controller }) => controller));
    const warns = this.version !== undefined;
    const write = (): void => void this.publish(this.version ?? '3.0', { warns });
    // Warnings belong to the boot, a model can be documented with no controller, and an inherited handler must be
    // copied before Nest adds its routes.
    const sharesHandlers = new Set(routes.map(({ handler }) => handler)).size < routes.length;
    if (!warns && this.properties.size === 0 && !sharesHandlers) return deferMetadata(controllers, write);
    makeWayFor(controllers);
    write();
  }

  publish(
    version: OpenApiVersion,
    {
      warns,
      extraModels,
      isFinished = false,
    }: { warns: boolean; isFinished?: boolean; extraModels?: readonly unknown[] },
  ): Publication {
    const writer = new SchemaWriter(version);
    const written = new WrittenOperations(writer, isFinished);
    const operations = [...this.contracts.values()].map((contract) => ({
      route: contract.route,
      ...writer.tracking(() => (usesKit(contract) ? this.operationOf(contract, writer, written) : undefined)),
    }));
    const classes = [...modelClasses([...this.contracts.keys()], extraModels)];
    const properties = [...this.properties].flatMap(([entry, node]) => {
      const reference = writer.tracking(() => writer.reference(node));
      const others = classes
        .map((type) => type.prototype as object)
        .filter((other) => hasProperty(other, entry));
      return [...new Set([entry.prototype, ...others])].map((prototype) => ({
        ...entry,
        ...reference,
        prototype,
      }));
    });
    const components = writer.finish(new Set(classes.map(componentNameOf)));
    if (warns) this.compiler.warn(writer.warnings);

    // A component that only refers to another file shares its name with the schema there, which stands for both.
    const named = [...components].filter(
      ([, { name, schema }]) => schema.$ref !== `#/components/schemas/${name}`,
    );
    const models = new Map(named.map(([node, { name, schema }]) => [node, componentModel(name, schema)]));
    const modelsFor = (direct: Iterable<SchemaNode>): Type[] => {
      const all = new Set(direct);
      for (const node of all) for (const used of components.get(node)!.uses) all.add(used);
      return [...all].flatMap((node) => models.get(node) ?? []);
    };

    // Controllers that inherit a handler share its metadata, so each needs a copy where their documentation differs.
    const byHandler = new Map<unknown, typeof operations>();
    for (const entry of operations)
      byHandler.set(entry.route.handler, [...(byHandler.get(entry.route.handler) ?? []), entry]);
    for (const [first, ...others] of byHandler.values()) {
      const differs = others.some(
        ({ route, result }) =>
          JSON.stringify(result) !== JSON.stringify(first!.result) ||
          (result && !haveSameClassMetadata(route.controller, first!.route.controller)),
      );
      if (differs) for (const { route } of [first!, ...others]) unshareHandler(route);
    }

    const metadata = new MetadataWriter();
    for (const { route, result, uses } of operations) {
      const spread = spreadClasses(route).flatMap(({ place, type }) =>
        properties
          .filter(({ prototype }) => prototype === type.prototype)
          .map((entry) => ({ ...entry, place })),
      );
      metadata.describe(
        route,
        result,
        spread.map((entry) => propertyParameter(entry.prototype, entry.property, entry.place, entry.result)),
        modelsFor([...uses, ...spread.flatMap((entry) => [...entry.uses])]),
      );
    }
    for (const { prototype, property, result } of properties) {
      const ofClass = properties.filter(
        (other) =>
          other.prototype === prototype || Object.prototype.isPrototypeOf.call(other.prototype, prototype),
      );
      metadata.describeProperty(
        prototype,
        property,
        result,
        modelsFor(ofClass.flatMap(({ uses }) => [...uses])),
      );
    }
    return {
      components: new Map(named.map(([, { name, schema }]) => [name, schema])),
      written: written.pending,
      undo: () => metadata.undo(),
    };
  }

  private operationOf(contract: RouteContract, writer: SchemaWriter, written: WrittenOperations): Operation {
    if (!contract.written) return this.derivedOperation(contract, contract, writer);
    const { uses } = contract.written;
    const requests = contract.requests.filter((request) => !uses.some((use) => use.request === request));
    return written.describe(contract, this.derivedOperation(contract, { ...contract, requests }, writer));
  }

  /** What the kit derives from a route's schemas. `rest` is the route without the requests that a file describes. */
  private derivedOperation(contract: RouteContract, rest: RouteContract, writer: SchemaWriter): Operation {
    const responses = responsesOf(contract, writer, this.context!);
    return {
      description: rest.requests.map(({ root }) => certainKeyword(root, 'description')).find(Boolean),
      parameters: parametersOf(rest, writer),
      requestBody: requestBodyOf(rest, writer),
      responses,
      ...restateResponses(contract, responses, this.context!.timestamp),
    };
  }
}
