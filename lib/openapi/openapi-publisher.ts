import type { Type } from '@nestjs/common';
import type { Route } from '../nest/routes.js';
import { certainKeyword } from '../schema/graph/applicators.js';
import type { JsonObject } from '../schema/json.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import type { SchemaCompiler } from '../validation/schema-compiler.js';
import { hasProperty, type SchemaProperty } from './models/json-schema.decorator.js';
import { componentNameOf, modelClasses, spreadClasses } from './models/model-classes.js';
import { parametersOf } from './operations/parameters.js';
import { requestBodyOf } from './operations/request-body.js';
import { type ResponseContext, responsesOf } from './operations/responses.js';
import { type RouteContract, usesKit } from './route-contract.js';
import { type OpenApiVersion, SchemaWriter } from './schemas/schema-writer.js';
import { restateResponses } from './operations/stated-responses.js';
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

  /** Writes for a plain `SwaggerModule.createDocument`, which labels its document 3.0 unless told otherwise. */
  publishDefault(): void {
    this.publish(this.version ?? '3.0', { warns: this.version !== undefined });
  }

  publish(
    version: OpenApiVersion,
    { warns, extraModels }: { warns: boolean; extraModels?: readonly unknown[] },
  ): Publication {
    const writer = new SchemaWriter(version);
    const operations = [...this.contracts.values()].map((contract) => ({
      route: contract.route,
      ...writer.tracking(() => (usesKit(contract) ? this.operationOf(contract, writer) : undefined)),
    }));
    const classes = [...modelClasses([...this.contracts.keys()], extraModels)];
    const properties = [...this.properties].flatMap(([entry, node]) => {
      const written = writer.tracking(() => writer.reference(node));
      const others = classes
        .map((type) => type.prototype as object)
        .filter((other) => hasProperty(other, entry));
      return [...new Set([entry.prototype, ...others])].map((prototype) => ({
        ...entry,
        ...written,
        prototype,
      }));
    });
    const components = writer.finish(new Set(classes.map(componentNameOf)));
    if (warns) this.compiler.warn(writer.warnings);

    const models = new Map(
      [...components].map(([node, { name, schema }]) => [node, componentModel(name, schema)]),
    );
    const modelsFor = (direct: Iterable<SchemaNode>): Type[] => {
      const all = new Set(direct);
      for (const node of all) for (const used of components.get(node)!.uses) all.add(used);
      return [...all].map((node) => models.get(node)!);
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
      components: new Map([...components.values()].map(({ name, schema }) => [name, schema])),
      undo: () => metadata.undo(),
    };
  }

  private operationOf(contract: RouteContract, writer: SchemaWriter): Operation {
    const responses = responsesOf(contract, writer, this.context!);
    return {
      description: contract.requests.map(({ root }) => certainKeyword(root, 'description')).find(Boolean),
      parameters: parametersOf(contract, writer),
      requestBody: requestBodyOf(contract, writer),
      responses,
      ...restateResponses(contract, responses, this.context!.timestamp),
    };
  }
}
