import type {
  DocumentedResponse,
  MediaType,
  Operation,
  Parameter,
  SchemaUse,
} from '../contract/operation.js';
import { isJsonType, matchesMediaRange, mediaTypeOf } from '../http/media-type.js';
import { possibleNodes, typesOf } from '../schema/graph/applicators.js';
import { addressOf } from '../schema/schema-fault.js';
import type { Direction } from '../shaping/one-way.js';
import type { Severity, Sighting } from './change.js';
import { isSuccess, mediaCovering, statusCovering } from './counterparts.js';
import { propertyLabel } from './proof/step.js';
import { SchemaComparer } from './findings/schema-comparer.js';
import { styleChange } from './serialization.js';
import type { Version } from './version.js';

type Both<T> = readonly [before: T, after: T];

const PART_NAMES = { params: 'path', query: 'query', headers: 'header', cookies: 'cookie' };
const FORM_FIELD = { style: 'form', explode: true, allowReserved: false };

const told = (severity: Severity, label: string, text: string): Sighting => ({
  severity,
  message: `${label}: ${text}`,
});

/** Parameters by what identifies them on the wire: a path parameter by its position, a header in any case. */
function byIdentity(parameters: readonly Parameter[], path = ''): Map<string, Parameter> {
  const positions = [...path.matchAll(/\{([^}]*)\}/g)].map(([, name]) => name);
  return new Map(
    parameters.flatMap((parameter): [string, Parameter][] => {
      const { part, name, isWholeQuery } = parameter;
      if (part === 'params')
        return positions.includes(name) ? [[`params ${positions.indexOf(name)}`, parameter]] : [];
      return [[isWholeQuery ? part : `${part} ${part === 'headers' ? name.toLowerCase() : name}`, parameter]];
    }),
  );
}

/** Compares the requests and the responses of operations that both versions have. */
export class MessageComparer {
  private readonly schemas = new SchemaComparer();

  constructor(
    private readonly old: Version,
    private readonly now: Version,
  ) {}

  *request(before: Operation, after: Operation): Generator<Sighting> {
    const parameters = [
      byIdentity(before.parameters, before.path),
      byIdentity(after.parameters, after.path),
    ] as const;
    yield* this.parameters('', parameters, 'request');
    if (after.body.required && after.body.content.length > 0 && !before.body.required)
      yield told(
        'breaking',
        'body',
        before.body.content.length > 0 ? 'became required' : 'is new and required',
      );
    else if (before.body.required && !after.body.required && after.body.content.length > 0)
      yield told('safe', 'body', 'is no longer required');
    yield* this.content('body', [before.body.content, after.body.content], 'request');
  }

  *responses({ responses: old }: Operation, { responses: now }: Operation): Generator<Sighting> {
    for (const [status, response] of now) {
      const known = statusCovering(old, status);
      if (known) yield* this.response(status, [old.get(known)!, response]);
      else if (![...old.keys()].some((key) => statusCovering(now, key) === status))
        yield told(isSuccess(status) && old.size > 0 ? 'possible' : 'safe', `response ${status}`, 'is new');
    }
    for (const [status, response] of old) {
      if (now.has(status)) continue;
      const wider = statusCovering(now, status);
      // A range or a `default` that was there before has not taken over the status.
      const isTakenOver =
        wider !== undefined && (!old.has(wider) || (isSuccess(status) && wider !== 'default'));
      if (isTakenOver) yield* this.response(status, [response, now.get(wider)!]);
      else if (![...now.keys()].some((key) => statusCovering(old, key) === status))
        yield told(isSuccess(status) ? 'breaking' : 'safe', `response ${status}`, 'is gone');
    }
  }

  private *response(status: string, [before, after]: Both<DocumentedResponse>): Generator<Sighting> {
    yield* this.parameters(
      `response ${status} `,
      [byIdentity(before.headers), byIdentity(after.headers)],
      'response',
    );
    yield* this.content(`response ${status} body`, [before.content, after.content], 'response');
  }

  private *parameters(
    prefix: string,
    [old, now]: Both<Map<string, Parameter>>,
    direction: Direction,
  ): Generator<Sighting> {
    const isRequest = direction === 'request';
    for (const identity of new Set([...old.keys(), ...now.keys()])) {
      const [before, after] = [old.get(identity), now.get(identity)];
      const { part, name, place } = (after ?? before)!;
      const label = prefix + PART_NAMES[part] + propertyLabel(name);
      const tell = (breaks: boolean, text: string): Sighting => ({
        ...told(breaks ? 'breaking' : 'safe', label, text),
        key: JSON.stringify([addressOf(place), name, text]),
      });
      // A path has its parameters whether or not the document declares them.
      if (part !== 'params') {
        if (!after) yield tell(!isRequest, 'is gone');
        else if (!before)
          yield isRequest && after.required ? tell(true, 'is new and required') : tell(false, 'is new');
        else if (before.required !== after.required)
          yield after.required
            ? tell(isRequest, 'became required')
            : tell(!isRequest, 'is no longer required');
        if (!before || !after) continue;
      }
      if (before && after) {
        const node = this.old.nodeOf(before.schema);
        const style = styleChange(before, after, node && typesOf(node));
        if (style) yield tell(true, style);
        if (before.allowsEmpty && !after.allowsEmpty)
          yield tell(true, 'allowEmptyValue went from true to false');
      }
      yield* this.schema(
        label,
        [before?.schema, after?.schema],
        direction,
        (after ?? before)!.style !== 'json',
      );
    }
  }

  private *content(
    subject: string,
    [old, now]: Both<readonly MediaType[]>,
    direction: Direction,
  ): Generator<Sighting> {
    const pairs: Both<MediaType>[] = [];
    for (const before of old) {
      const after = mediaCovering(now, before);
      // A server may answer with any part of a range, but must read all of it.
      const isNarrowed =
        direction === 'response' && now.some((entry) => mediaCovering(old, entry) === before);
      if (after) pairs.push([before, after]);
      else if (!isNarrowed) yield told('breaking', subject, `the media type ${before.range} is gone`);
    }
    for (const after of now) {
      const before = mediaCovering(old, after);
      if (before && !pairs.some(([a, b]) => a === before && b === after)) pairs.push([before, after]);
      else if (!before && !old.some((entry) => mediaCovering(now, entry) === after))
        yield told('safe', subject, `the media type ${after.range} is new`);
    }
    for (const [before, after] of pairs) {
      const type = mediaTypeOf(before.range.includes('*') ? after.range : before.range);
      const label = pairs.length > 1 && type !== 'application/json' ? `${subject} (${type})` : subject;
      const isText =
        !isJsonType(type) && /^(text\/plain$|multipart\/|application\/x-www-form-urlencoded$)/.test(type);
      yield* this.schema(label, [before.schema, after.schema], direction, isText);
      yield* this.schema(`${label}[]`, [before.itemSchema, after.itemSchema], direction, false);
      if (direction === 'request') yield* this.encodings(label, [before, after]);
    }
  }

  private *encodings(subject: string, [before, after]: Both<MediaType>): Generator<Sighting> {
    for (const name of new Set([...before.encoding.keys(), ...after.encoding.keys()])) {
      const form = this.old.nodeOf(before.schema);
      const field =
        form &&
        possibleNodes(form)
          .find((node) => node.properties?.has(name))
          ?.properties!.get(name);
      if (!field) continue;
      const label = subject + propertyLabel(name);
      const [old, now] = [before.encoding.get(name), after.encoding.get(name)];
      const style = styleChange(
        old?.serialization ?? FORM_FIELD,
        now?.serialization ?? FORM_FIELD,
        typesOf(field),
      );
      if (style) yield told('breaking', label, style);
      const [had, has] = [old?.contentTypes ?? [], now?.contentTypes ?? []];
      if (has.length === 0 || has.includes('*/*')) continue;
      if (had.length === 0) yield told('possible', label, `contentType ${has.join(', ')} is new`);
      for (const type of had.filter((one) => !has.some((range) => matchesMediaRange(one, range))))
        yield told('breaking', label, `the media type ${type} is gone`);
    }
  }

  private schema(
    label: string,
    uses: Both<SchemaUse | undefined>,
    direction: Direction,
    isText: boolean,
  ): Iterable<Sighting> {
    const [before, after] = [this.old.nodeOf(uses[0]), this.now.nodeOf(uses[1])];
    return before && after ? this.schemas.compare(label, [before, after], { direction, isText }) : [];
  }
}
