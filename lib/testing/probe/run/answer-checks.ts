// What can be wrong with one answer to one request.
import type { DocumentSchemas } from '../../../contract/document-schemas.js';
import { type Operation, schemasOf } from '../../../contract/operation.js';
import { isJsonType, mediaTypeOf } from '../../../http/media-type.js';
import { reachableFrom } from '../../../schema/graph/schema-node.js';
import { valueAt } from '../../../schema/json-pointer.js';
import { isList, isObject } from '../../../schema/json.js';
import { en } from '../../../validation/messages/locales/en.js';
import type { Violation } from '../../../validation/violation.js';
import type { OpenApiContract } from '../../openapi-contract.js';
import type { Answer, NoAnswer } from '../http-client.js';
import type { ProbeCheck } from '../probe.options.js';
import type { LabelledRequest } from '../requests/read-back.js';

/** A request and what came of it. */
export interface Exchange {
  readonly operation: Operation;
  readonly request: LabelledRequest;
  readonly answer: Answer | NoAnswer;
  /** Whether the credentials were left out. */
  readonly anonymous: boolean;
}

/** A failed check. */
export interface Symptom {
  readonly check: ProbeCheck;
  readonly message: string;
  /** What is wrong, without the details that differ between requests. */
  readonly causes: readonly string[];
}

/** The keywords that a contract checks as the server does. A filter has a name of its own, and is not among them. */
const CHECKED_KEYWORDS = new Set(Object.keys(en).filter((name) => !/^(\$|content|maxDepth)|\./.test(name)));

export const isSuccess = ({ status = 0 }: Answer | NoAnswer): boolean => status >= 200 && status < 300;
const isRefusal = ({ status }: Answer | NoAnswer): boolean => status === 400 || status === 422;

export const causeOf = ({ pointer, keyword }: Violation): string =>
  `${pointer.replace(/\/\d+(?=\/|$)/g, '/*')} ${keyword}`;

const sentenceOf = ({ in: part, field, message }: Violation): string =>
  `${[part, field].filter(Boolean).join(field.startsWith('[') ? '' : '.')} ${message}`.trim();

/** The body of an answer, where it is JSON. */
export function jsonOf({ headers, body }: Answer): unknown {
  try {
    return isJsonType(mediaTypeOf(headers['content-type'] ?? '')) ? JSON.parse(body.toString()) : undefined;
  } catch {
    return undefined;
  }
}

/** The violations in an error of the kit, in either of its formats. */
function violationsIn(answer: Answer): Violation[] {
  const body = jsonOf(answer);
  const listed = valueAt(body, ['error', 'details', 'violations']) ?? valueAt(body, ['errors']);
  return (isList(listed) ? listed : []).filter(
    (one): one is Violation =>
      isObject(one) &&
      ['in', 'field', 'pointer', 'keyword', 'message'].every((key) => typeof one[key] === 'string'),
  );
}

/** Whether a request may have a format that the document states and only the server can check. */
function hasUnknownFormat({ parameters, body }: Operation, schemas: DocumentSchemas): boolean {
  return schemasOf([...parameters, body])
    .flatMap((use) => [...reachableFrom(schemas.nodeOf(use))])
    .some(
      (node) =>
        node.keywords.format !== undefined &&
        !schemas.compiler.plainEngine.assertions(node).some(({ rule }) => rule.keyword === 'format'),
    );
}

function documentSymptoms(
  { operation, request }: Exchange,
  answer: Answer,
  contract: OpenApiContract,
): Symptom[] {
  const { status, headers, body, isWhole } = answer;
  if (status > 599)
    return [{ check: 'status', message: `${status} is no HTTP status.`, causes: [`${status}`] }];
  const { errors } = contract.validateResponse({
    method: operation.method,
    path: request.wire.path,
    status,
    headers,
    contentType: headers['content-type'] ?? '',
    body,
  });
  const checkOf = ({ keyword, in: part }: Violation): ProbeCheck =>
    keyword === 'contentType' ? keyword : !part ? 'status' : part === 'headers' ? part : 'body';
  const isReadable = isWhole && (headers['content-encoding'] ?? 'identity') === 'identity';
  return [...new Set(errors.map(checkOf))]
    .filter((check) => check !== 'body' || isReadable)
    .map((check) => {
      const own = errors.filter((error) => checkOf(error) === check);
      const text = [...new Map(own.map((one) => [causeOf(one), one])).values()]
        .slice(0, 5)
        .map(sentenceOf)
        .join('; ');
      return {
        check,
        message: check === 'status' ? text : `The ${status} answer is not as documented: ${text}.`,
        causes: own.map((one) => (check === 'status' ? `${status}` : causeOf(one))),
      };
    });
}

/** The checks that an exchange fails, of those that are asked for. A documented answer counts towards coverage. */
export function symptomsOf(
  exchange: Exchange,
  contract: OpenApiContract,
  checks: ReadonlySet<ProbeCheck>,
): Symptom[] {
  const { operation, request, answer, anonymous } = exchange;
  const symptoms: Symptom[] = [];
  const note = (check: ProbeCheck, message: string, ...causes: string[]): void =>
    void symptoms.push({ check, message, causes });
  if (answer.status === undefined)
    note('serverError', answer.message, answer.problem === 'timeout' ? 'timeout' : 'none');
  else {
    const { status } = answer;
    const undocumented = documentSymptoms(exchange, answer, contract);
    if (status >= 500 && checks.has('serverError'))
      note('serverError', `The server answered ${status}.`, `${status}`);
    else symptoms.push(...undocumented);
    if (isSuccess(answer) && anonymous)
      note('ignoresAuth', `The operation demands credentials, but answered ${status} without them.`, '');
    if (isSuccess(answer) && request.violation)
      note(
        'acceptsInvalid',
        `The server answered ${status}, although ${sentenceOf(request.violation)}.`,
        causeOf(request.violation),
      );
    if (isRefusal(answer) && request.label === 'valid' && !anonymous) {
      const unstated = violationsIn(answer).filter(
        ({ keyword }) =>
          CHECKED_KEYWORDS.has(keyword) &&
          !(keyword === 'format' && hasUnknownFormat(operation, contract.document.schemas)),
      );
      for (const violation of unstated.slice(0, 5))
        note(
          'refusesValid',
          `The server has a rule that the document does not state: ${sentenceOf(violation)}.`,
          causeOf(violation),
        );
    }
  }
  return symptoms.filter(({ check }) => checks.has(check));
}
