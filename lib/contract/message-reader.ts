import { isJsonType, mediaTypeOf } from '../http/media-type.js';
import { isList } from '../schema/json.js';
import { error, type Place, warning } from '../schema/schema-fault.js';
import type { Direction } from '../shaping/one-way.js';
import { type DocumentFiles, placeBelow, valueOf } from './document-files.js';
import type {
  DocumentedResponse,
  Encoding,
  Located,
  MediaType,
  Parameter,
  RequestBody,
  SchemaUse,
  Serialization,
} from './operation.js';

const PARTS = new Map<unknown, Parameter['part']>([
  ['path', 'params'],
  ['query', 'query'],
  ['querystring', 'query'],
  ['header', 'headers'],
  ['cookie', 'cookies'],
]);

/** OpenAPI says that parameters of these names are to be ignored. */
const IGNORED_HEADERS = /^(accept|content-type|authorization)$/i;

/** A media type object with one of these keywords is a schema that lacks its `schema` key. */
const SCHEMA_WORDS = ['type', 'properties', 'items', 'allOf', 'anyOf', 'oneOf'];

function styleOfContent({ range }: MediaType): string {
  const type = mediaTypeOf(range);
  return isJsonType(type) ? 'json' : type === 'application/x-www-form-urlencoded' ? 'urlencoded' : 'text';
}

/** Reads what describes a message: parameters, Request Body objects and Response objects. */
export class MessageReader {
  constructor(private readonly files: DocumentFiles) {}

  /** By part and name, so that an operation's parameter can replace that of its path. */
  parameters(list: Place): Map<string, Parameter> {
    const parameters = new Map<string, Parameter>();
    for (const [, place] of this.files.entriesAt(list, 'a list')) {
      const written = this.files.follow(place);
      if (!written) continue;
      const { name } = written.value;
      const part = PARTS.get(String(written.value.in).toLowerCase());
      const remedy = 'Give it a "name", and an "in" of path, query, header or cookie.';
      const fault = error(written, 'This is not a parameter.', remedy);
      if (!part || (typeof name !== 'string' && typeof name !== 'number')) {
        this.files.faults.push(fault);
        continue;
      }
      if (typeof name === 'number' || !PARTS.has(written.value.in)) this.files.slip(fault);
      const text = String(name);
      if (part !== 'headers' || !IGNORED_HEADERS.test(text)) {
        const key = `${part} ${part === 'headers' ? text.toLowerCase() : text}`;
        parameters.set(key, this.parameter(text, part, written, 'request'));
      }
    }
    return parameters;
  }

  body(body: Located): RequestBody {
    return { required: this.flag(body, 'required') ?? false, content: this.content(body, 'request') };
  }

  response(response: Located): DocumentedResponse {
    const headers = this.files.entriesAt(placeBelow(response, 'headers')).flatMap(([name, place]) => {
      const header = name.toLowerCase() !== 'content-type' && this.files.follow(place);
      return header ? this.parameter(name, 'headers', header, 'response') : [];
    });
    return { headers, content: this.content(response, 'response') };
  }

  private parameter(name: string, part: Parameter['part'], place: Located, direction: Direction): Parameter {
    const [media] = this.content(place, direction);
    const serialization = this.serialization(
      place,
      part === 'query' || part === 'cookies' ? 'form' : 'simple',
    );
    return {
      name,
      part,
      place,
      isWholeQuery: String(place.value.in).toLowerCase() === 'querystring',
      required: this.flag(place, 'required') ?? false,
      ...serialization,
      ...(media && { style: styleOfContent(media) }),
      allowsEmpty: this.flag(place, 'allowEmptyValue') ?? false,
      schema: media ? media.schema : this.schema(placeBelow(place, 'schema'), direction),
      media,
      examples: [...this.examples(place), ...(media?.examples ?? [])],
    };
  }

  private serialization(owner: Located, usual: string): Serialization {
    const style = typeof owner.value.style === 'string' ? owner.value.style : usual;
    return {
      style,
      explode: this.flag(owner, 'explode') ?? (style === 'form' || style === 'cookie'),
      allowReserved: this.flag(owner, 'allowReserved') ?? false,
    };
  }

  private content(owner: Place, direction: Direction): MediaType[] {
    return this.files.entriesAt(placeBelow(owner, 'content')).map(([range, place]) => {
      // `text/csv:` with nothing after it is null in YAML.
      const media = (valueOf(place) === null ? undefined : this.files.follow(place)) ?? {
        ...place,
        value: {},
      };
      const isSchema = !('schema' in media.value) && SCHEMA_WORDS.some((word) => word in media.value);
      if (isSchema)
        this.files.slip(
          error(place, 'This is a schema, where a media type belongs.', 'Put it under "schema".'),
        );
      return {
        range,
        schema: this.schema(isSchema ? placeBelow(media) : placeBelow(media, 'schema'), direction),
        itemSchema: this.schema(placeBelow(media, 'itemSchema'), direction),
        encoding: new Map(
          this.membersOf(media, 'encoding').map(([name, field]) => [name, this.encoding(field)]),
        ),
        examples: this.examples(media),
      };
    });
  }

  private encoding(field: Located): Encoding {
    const { contentType } = field.value;
    const isStyled = ['style', 'explode', 'allowReserved'].some((key) => key in field.value);
    return {
      contentTypes: typeof contentType === 'string' ? contentType.split(',').map(mediaTypeOf) : [],
      serialization: isStyled ? this.serialization(field, 'form') : undefined,
    };
  }

  private examples(owner: Located): unknown[] {
    const { example, examples } = owner.value;
    const listed = isList(examples)
      ? examples
      : this.membersOf(owner, 'examples').map(([, { value }]) =>
          'dataValue' in value ? value.dataValue : value.value,
        );
    return [example, ...listed].filter((value) => value !== undefined);
  }

  /** The objects of a map that a message can be checked without. What is broken there is only a warning. */
  private membersOf(owner: Place, key: string): [string, Located][] {
    const { files } = this;
    return files.quietly(() =>
      files.entriesAt(placeBelow(owner, key)).flatMap(([name, place]): [string, Located][] => {
        const member = files.follow(place);
        return member ? [[name, member]] : [];
      }),
    );
  }

  private flag(owner: Located, key: string): boolean | undefined {
    const value = owner.value[key];
    if (value === undefined || typeof value === 'boolean') return value;
    const message = `"${key}" cannot be ${JSON.stringify(value)}.`;
    this.files.faults.push(warning(placeBelow(owner, key), message, 'Write true or false, with no quotes.'));
    return value === 'true' ? true : value === 'false' ? false : undefined;
  }

  private schema(place: Place, direction: Direction): SchemaUse | undefined {
    return valueOf(place) === undefined ? undefined : { ...place, direction };
  }
}
