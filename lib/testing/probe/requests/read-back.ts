import type { DocumentSchemas } from '../../../contract/document-schemas.js';
import type { MediaType, Operation } from '../../../contract/operation.js';
import {
  Miswritten,
  ParameterDecoder,
  type ParameterField,
} from '../../../request/text/parameter-decoder.js';
import { textPlan } from '../../../request/text/text-plan.js';
import { isList, isObject } from '../../../schema/json.js';
import type { Violation } from '../../../validation/violation.js';
import { limitsOf } from '../../checks/parameter-check.js';
import { within } from '../../checks/violations.js';
import type { OpenApiContract } from '../../openapi-contract.js';
import type { Credentials } from '../credentials.js';
import type { WrittenBody } from './body-text.js';
import { normalizedInput } from './normalization.js';
import { percentEncode } from './parameter-text.js';
import { keyOf, type RequestInput, type WireRequest } from './request-input.js';
import { writeRequest, type WrittenRequest } from './write-request.js';

/** A request that is ready to be sent, with what the contract makes of its text. */
export interface LabelledRequest {
  readonly input: RequestInput;
  readonly wire: WireRequest;
  /** A server may accept or refuse an `unclear` request. */
  readonly label: 'valid' | 'invalid' | 'unclear';
  /** The one rule that an invalid request breaks. */
  readonly violation?: Violation;
}

/** Whether a value holds an integer that servers read in different ways, since a double cannot hold its neighbours. */
const hasInexactInteger = (value: unknown): boolean =>
  isList(value) || isObject(value)
    ? Object.values(value).some(hasInexactInteger)
    : Number.isInteger(value) && !Number.isSafeInteger(value);

/** No style writes a list inside a list. It goes as JSON text, which the kit takes for the outer list. */
function hasListInText({ parameters, body }: RequestInput, written: WrittenRequest): boolean {
  const texts = [...parameters].flatMap(([{ style }, value]) => (style === 'json' ? [] : [value]));
  if (written.body?.fields.length) texts.push(...Object.values<unknown>({ ...(body!.value as object) }));
  return texts.some((value) => isList(value) && value.some(isList));
}

/** The value that a server decodes from the fields of a form. */
function formValue({ fields }: WrittenBody, media: MediaType, schemas: DocumentSchemas): unknown {
  const { plainEngine, settings } = schemas.compiler;
  const encoding = new Map(media.encoding);
  for (const { name } of fields.filter(({ kind }) => kind === 'json'))
    encoding.set(name, { contentTypes: ['application/json'], serialization: undefined });
  const plan = textPlan(schemas.nodeOf(media.schema!));
  const style = { style: 'urlencoded', explode: true, allowReserved: false };
  const form: ParameterField = {
    name: 'body',
    part: 'query',
    others: [],
    isWholeQuery: true,
    plan,
    encoding,
    ...style,
  };
  const pairs = fields.map(
    ({ name, text, kind }) => [name, kind === 'file' ? percentEncode(text) : text] as const,
  );
  // The last argument only says that a form was sent.
  return new ParameterDecoder(plainEngine, limitsOf(settings.maxDepth), true).read(form, pairs, 'sent');
}

/** Writes the requests of one operation, and labels each by reading its text back. How it was made does not count. */
export class RequestLabeller {
  private readonly schemas: DocumentSchemas;

  constructor(
    private readonly contract: OpenApiContract,
    private readonly operation: Operation,
    private readonly credentials: Credentials,
  ) {
    this.schemas = contract.document.schemas;
  }

  /** `undefined` for a request that cannot be sent, or whose path is that of another operation. */
  label(input: RequestInput): LabelledRequest | undefined {
    const { operation, schemas } = this;
    const written = writeRequest(operation, input, schemas);
    const violations = written && this.violations(written, input);
    if (!violations) return undefined;
    const { wire } = written;
    const [violation] = violations;
    // The kit reads some requests leniently. Where that changes the verdict, neither answer is wrong.
    const normalized = normalizedInput(input, schemas);
    const agrees = (keepsEmpty: boolean): boolean => {
      const lenient = writeRequest(operation, normalized, schemas, keepsEmpty);
      if (lenient && keyOf(lenient.wire) === keyOf(wire)) return true;
      const others = lenient && this.violations(lenient, input);
      return others !== undefined && others[0]?.pointer === violation?.pointer;
    };
    const isClear =
      agrees(true) &&
      agrees(false) &&
      !(violation && hasListInText(input, written)) &&
      violations.every(({ pointer, keyword }) => pointer === violation!.pointer && keyword !== 'style') &&
      !hasInexactInteger([...input.parameters.values(), input.body?.value]);
    if (!isClear) return { input, wire, label: 'unclear' };
    return violation ? { input, wire, label: 'invalid', violation } : { input, wire, label: 'valid' };
  }

  private violations({ wire, body }: WrittenRequest, input: RequestInput): Violation[] | undefined {
    const { method, path, query, headers } = this.credentials.apply(wire, this.operation);
    const { errors, matchedPath } = this.contract.validateRequest({
      method,
      path: `${path}?${query}`,
      headers,
      body: wire.body,
    });
    if (matchedPath !== this.operation.path) return undefined;
    // Credentials have a check of their own.
    const others = errors.filter(
      (error) => !this.credentials.isCredential(error.in, error.field, this.operation),
    );
    const media = input.body?.media;
    if (!body || !media?.schema || body.kind === 'json' || body.bytes.length === 0) return others;
    const value =
      body.kind === 'form' || body.kind === 'multipart'
        ? formValue(body, media, this.schemas)
        : body.bytes.toString(body.kind === 'text' ? 'utf8' : 'latin1');
    return [
      ...others.filter((error) => error.in !== 'body'),
      ...(value instanceof Miswritten
        ? [value.at('body', '')]
        : within('body', '', this.schemas.bodyViolations(media.schema, value))),
    ];
  }
}
