import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Controller, Post } from '@nestjs/common';
import { MapRequest, RequestFile, ValidatedRequest } from 'nestjs-api-kit';

export const digest = (bytes) => createHash('sha1').update(bytes).digest('hex');

/** A value with its bytes and files replaced by what a test can compare. */
function summary(value) {
  if (Buffer.isBuffer(value)) return { bytes: digest(value) };
  if (value instanceof RequestFile) {
    const { originalname: name, mimetype: type, buffer, path } = value;
    const content = path ? readFileSync(path) : buffer;
    return { name, type, file: content && digest(content), ...(path && { onDisk: true }) };
  }
  if (Array.isArray(value)) return value.map(summary);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, summary(inner)]));
}

/** A controller that answers with a summary of the body that it was handed. */
export function summarising(path, schema, options = {}) {
  @Controller()
  class SummaryController {
    @Post(path)
    handle(@MapRequest(schema, { part: 'body', ...options }) { body }: ValidatedRequest) {
      return { got: summary(body) };
    }
  }
  return SummaryController;
}

/** A multipart request of `[name, content, filename?, type?]` parts, which unlike `FormData` adds nothing to them. */
export function multipart(...parts) {
  const chunks = parts.flatMap(([name, content, filename, type]) => [
    `--edge\r\nContent-Disposition: form-data; name="${name}"`,
    filename === undefined ? '' : `; filename="${filename}"`,
    type ? `\r\nContent-Type: ${type}` : '',
    '\r\n\r\n',
    content,
    '\r\n',
  ]);
  return {
    headers: { 'content-type': 'multipart/form-data; boundary=edge' },
    body: Buffer.concat([...chunks, '--edge--\r\n'].map((chunk) => Buffer.from(chunk))),
  };
}
