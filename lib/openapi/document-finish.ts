// Corrects a built document where route metadata cannot: in what concerns one path of a handler, or the whole
// document.
import type { OpenAPIObject } from '@nestjs/swagger';
import { isObject, type JsonObject } from '../schema/json.js';
import { type Parameter, plainPathParameter } from './operations/parameters.js';
import { upgradeSchemas } from './upgrade-schemas.js';

interface DocumentOperation {
  description?: string;
  parameters?: Parameter[];
  security?: Record<string, string[]>[];
}

const AUTHORIZATION_SCHEME = 'AuthorizationHeader';
/** OpenAPI ignores header parameters with these names. */
const RESERVED_HEADERS = ['authorization', 'accept', 'content-type'];

/** A handler with several paths, or a global prefix with a parameter, has other parameters on each path. */
function fitToPath(operation: DocumentOperation, path: string): void {
  const names = [...path.matchAll(/\{([^}]+)\}/g)].map((match) => match[1]!);
  const kept = (operation.parameters ?? []).filter(
    (parameter) => parameter.in !== 'path' || names.includes(parameter.name),
  );
  const missing = names.filter(
    (name) => !kept.some((parameter) => parameter.in === 'path' && parameter.name === name),
  );
  operation.parameters = [...missing.map(plainPathParameter), ...kept];
}

/** Turns an Authorization parameter into a security scheme, since only then does Swagger UI send the header. */
function demandAuthorization(operation: DocumentOperation, header: Parameter, document: OpenAPIObject): void {
  const schemes = ((document.components ??= {}).securitySchemes ??= {}) as Record<
    string,
    { type?: string; in?: string; name?: string; description?: string }
  >;
  const sendsAuthorization = (name: string): boolean =>
    schemes[name] !== undefined &&
    (schemes[name].type !== 'apiKey' || String(schemes[name].name).toLowerCase() === 'authorization');
  const stated = operation.security ?? document.security ?? [];
  const lacking = (stated.length > 0 ? stated : [{}]).filter(
    (choice) => !Object.keys(choice).some(sendsAuthorization),
  );
  if (lacking.length === 0) return;
  schemes[AUTHORIZATION_SCHEME] ??= {
    type: 'apiKey',
    in: 'header',
    name: 'Authorization',
    description: 'The whole value of the header, such as `Bearer …`.',
  };
  operation.security = [
    ...stated.filter((choice) => !lacking.includes(choice)),
    ...lacking.map((choice) => ({ ...choice, [AUTHORIZATION_SCHEME]: [] })),
    ...(header.required ? [] : lacking),
  ];
}

function moveReservedHeaders(operation: DocumentOperation, document: OpenAPIObject): void {
  const reserved = operation.parameters!.filter(
    ({ in: place, name }) => place === 'header' && RESERVED_HEADERS.includes(name.toLowerCase()),
  );
  operation.parameters = operation.parameters!.filter((parameter) => !reserved.includes(parameter));
  for (const header of reserved) {
    if (header.name.toLowerCase() === 'authorization') demandAuthorization(operation, header, document);
    const note = `The \`${header.name}\` header${header.required ? ' is required and' : ''} must meet \`${JSON.stringify(header.schema ?? {})}\`.`;
    operation.description = [operation.description, [note, header.description].filter(Boolean).join(' ')]
      .filter(Boolean)
      .join('\n\n');
  }
}

/** A corrected copy of what @nestjs/swagger built, with the kit's components exactly as the kit wrote them. */
export function finishDocument(
  built: OpenAPIObject,
  components: ReadonlyMap<string, JsonObject>,
): OpenAPIObject {
  // A copy in plain JSON, which shares nothing with the metadata and has no `undefined` in it.
  const document = JSON.parse(JSON.stringify(built)) as OpenAPIObject;
  if (!document.openapi.startsWith('3.0')) upgradeSchemas(document);
  const schemas = document.components?.schemas ?? {};
  for (const name of Object.keys(schemas)) if (components.has(name)) schemas[name] = components.get(name)!;
  for (const [path, item] of Object.entries(document.paths)) {
    for (const operation of Object.values(item).filter(
      (entry) => isObject(entry) && 'responses' in entry,
    ) as DocumentOperation[]) {
      fitToPath(operation, path);
      moveReservedHeaders(operation, document);
    }
  }
  return document;
}
