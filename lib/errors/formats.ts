import { type HttpRequest, pathOf } from '../nest/http-objects.js';
import type { ErrorFormat, ErrorOptions } from './errors.options.js';
import { withDetails } from './exception-content.js';
import { statusTitle } from './status-names.js';

const text = (description: string): object => ({ type: 'string', description });

const violation = {
  type: 'object',
  required: ['field', 'pointer', 'keyword', 'message'],
  properties: {
    in: { type: 'string', enum: ['headers', 'cookies', 'query', 'params', 'body'] },
    field: text('The path inside that part of the request.'),
    pointer: text('A JSON pointer that starts with the part.'),
    keyword: text('The schema keyword or the filter that failed.'),
    message: { type: 'string' },
    value: { description: 'The rejected value, where the server echoes it.' },
  },
};

const violations = { type: 'array', items: { $ref: '#/$defs/violation' } };

const common = {
  code: text('A stable name for this kind of error.'),
  id: text("Finds a server error in the server's log."),
  trace: { type: 'object', additionalProperties: true, description: 'Only where the server shows traces.' },
};

const ENVELOPE: Required<ErrorFormat> = {
  contentType: 'application/json',
  render: ({ code, message, details, violations, id, trace }) => ({
    success: false,
    error: { code, message, details: violations ? withDetails(details, { violations }) : details, id, trace },
  }),
  schema: {
    type: 'object',
    required: ['success', 'error'],
    properties: {
      success: { type: 'boolean', const: false },
      error: {
        type: 'object',
        required: ['code', 'message'],
        properties: {
          ...common,
          message: { type: 'string' },
          details: { properties: { violations, truncated: { type: 'boolean' } }, additionalProperties: true },
        },
      },
    },
    $defs: { violation },
  },
};

const PROBLEM: Required<ErrorFormat> = {
  contentType: 'application/problem+json',
  render: (
    { type = 'about:blank', status, message, code, id, details, violations, trace },
    request: HttpRequest,
  ) => ({
    type,
    title: statusTitle(status),
    status,
    detail: message,
    instance: pathOf(request),
    code,
    id,
    details,
    errors: violations,
    trace,
  }),
  schema: {
    type: 'object',
    description: 'Problem details, as RFC 9457 defines them.',
    required: ['type', 'title', 'status', 'detail', 'instance', 'code'],
    properties: {
      type: { type: 'string' },
      title: { type: 'string' },
      status: { type: 'integer' },
      detail: { type: 'string' },
      instance: text('The path of the request.'),
      ...common,
      details: {},
      errors: violations,
    },
    $defs: { violation },
  },
};

/** The format that the `errors.format` option names, with its defaults filled in. */
export function errorFormat(option: ErrorOptions['format'] = 'envelope'): Required<ErrorFormat> {
  if (typeof option === 'string') return option === 'problem' ? PROBLEM : ENVELOPE;
  return {
    contentType: option.contentType ?? 'application/json',
    schema: option.schema ?? true,
    render: option.render.bind(option),
  };
}
