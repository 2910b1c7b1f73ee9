import { valueAt } from '../schema/json-pointer.js';
import { error, type Place } from '../schema/schema-fault.js';
import type { Direction } from '../shaping/one-way.js';
import { isJsonType, mediaTypeOf } from '../http/media-type.js';
import { basePathsOf } from './base-paths.js';
import { type DocumentFiles, type Located, placeBelow, valueOf } from './document-files.js';
import type { DocumentedResponse, MediaType, Operation, Parameter, SchemaUse } from './operation.js';

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace'];

const PARTS = new Map<unknown, Parameter['part']>([
  ['path', 'params'],
  ['query', 'query'],
  ['header', 'headers'],
  ['cookie', 'cookies'],
]);

/** OpenAPI says that parameters of these names are to be ignored. */
const IGNORED_HEADERS = /^(accept|content-type|authorization)$/i;

/** A media type object with one of these keywords is a schema that lacks its `schema` key. */
const SCHEMA_WORDS = ['type', 'properties', 'items', 'allOf', 'anyOf', 'oneOf'];

const isExtension = (key: string): boolean => key.startsWith('x-');

/** Reads the operations of a document, and collects the schemas that they use. Call `read` only once. */
export class OperationReader {
  readonly schemas: SchemaUse[] = [];

  constructor(private readonly files: DocumentFiles) {}

  read(): Operation[] {
    const paths = { source: this.files.root, pointer: '/paths' };
    return this.files
      .entriesAt(paths)
      .flatMap(([path, place]) => (isExtension(path) ? [] : this.pathItem(path, place)));
  }

  private pathItem(path: string, place: Place): Operation[] {
    // A path item may have fields of its own beside its `$ref`.
    const chain = this.files.chain(place);
    const field = (name: string): Place =>
      placeBelow(chain.find(({ value }) => name in value) ?? place, name);
    const shared = this.parameters(field('parameters'));
    const methods = new Set(
      chain.flatMap(({ value }) => Object.keys(value)).filter((key) => METHODS.includes(key)),
    );
    return [...methods].flatMap((method) => {
      const operation = this.files.follow(field(method));
      if (!operation) return [];
      const body = this.files.follow(placeBelow(operation, 'requestBody'));
      return {
        method: method.toUpperCase(),
        path,
        basePaths: basePathsOf(
          operation.value.servers,
          valueOf(field('servers')),
          valueAt(this.files.root.value, ['servers']),
        ),
        parameters: [
          ...new Map([...shared, ...this.parameters(placeBelow(operation, 'parameters'))]).values(),
        ],
        body: { required: body?.value.required === true, content: body ? this.content(body, 'request') : [] },
        responses: this.responses(placeBelow(operation, 'responses')),
      };
    });
  }

  /** By part and name, so that an operation's parameter can replace that of its path. */
  private parameters(list: Place): Map<string, Parameter> {
    const parameters = new Map<string, Parameter>();
    for (const [, place] of this.files.entriesAt(list, 'a list')) {
      const written = this.files.follow(place);
      if (!written) continue;
      const { name } = written.value;
      const part = PARTS.get(written.value.in);
      if (typeof name !== 'string' || !part) {
        const remedy = 'Give it a "name", and an "in" of path, query, header or cookie.';
        this.files.faults.push(error(written, 'This is not a parameter.', remedy));
      } else if (part !== 'headers' || !IGNORED_HEADERS.test(name)) {
        const key = `${part} ${part === 'headers' ? name.toLowerCase() : name}`;
        parameters.set(key, this.parameter(name, part, written, 'request'));
      }
    }
    return parameters;
  }

  private parameter(
    name: string,
    part: Parameter['part'],
    written: Located,
    direction: Direction,
  ): Parameter {
    const { value } = written;
    const [media] = this.content(written, direction);
    const usual = part === 'query' || part === 'cookies' ? 'form' : 'simple';
    const style = typeof value.style === 'string' ? value.style : usual;
    return {
      name,
      part,
      required: value.required === true,
      style: !media ? style : isJsonType(mediaTypeOf(media.range)) ? 'json' : 'text',
      explode: typeof value.explode === 'boolean' ? value.explode : style === 'form',
      allowsEmpty: value.allowEmptyValue === true,
      schema: media ? media.schema : this.schema(written, direction),
    };
  }

  private responses(map: Place): Map<string, DocumentedResponse> {
    const responses = new Map<string, DocumentedResponse>();
    for (const [key, place] of this.files.entriesAt(map)) {
      if (isExtension(key)) continue;
      if (!/^(default|[1-5](\d\d|XX|xx))$/.test(key))
        this.files.faults.push(error(place, `"${key}" is not a status.`, 'Write "200", "4XX" or "default".'));
      const response = this.files.follow(place);
      if (response) {
        responses.set(key.replace('xx', 'XX'), {
          headers: this.headers(placeBelow(response, 'headers')),
          content: this.content(response, 'response'),
        });
      }
    }
    return responses;
  }

  private headers(map: Place): Parameter[] {
    return this.files.entriesAt(map).flatMap(([name, place]) => {
      const header = name.toLowerCase() !== 'content-type' && this.files.follow(place);
      return header ? this.parameter(name, 'headers', header, 'response') : [];
    });
  }

  private content(owner: Place, direction: Direction): MediaType[] {
    return this.files.entriesAt(placeBelow(owner, 'content')).map(([range, place]) => {
      // `text/csv:` with nothing after it is null in YAML.
      const media = valueOf(place) === null ? undefined : this.files.follow(place);
      if (media && !('schema' in media.value) && SCHEMA_WORDS.some((word) => word in media.value))
        this.files.faults.push(
          error(place, 'This is a schema, where a media type belongs.', 'Put it under "schema".'),
        );
      return { range, schema: media && this.schema(media, direction) };
    });
  }

  private schema(owner: Place, direction: Direction): SchemaUse | undefined {
    const use = { ...placeBelow(owner, 'schema'), direction };
    if (valueOf(use) === undefined) return undefined;
    this.schemas.push(use);
    return use;
  }
}
