import { mediaTypeOf } from '../http/media-type.js';
import type { HttpRequest } from '../nest/http-objects.js';
import { possibleNodes } from '../schema/graph/applicators.js';
import { declaredNames } from '../schema/graph/described-by.js';
import type { SchemaNode } from '../schema/graph/schema-node.js';
import type { SchemaCompiler } from '../validation/schema-compiler.js';
import { hasBinaryFields, mayBeBinary, withBinaryFiles, withBytesBody } from './binary-strings.js';
import { MULTIPART } from './body/media-types.js';
import { PayloadCheck } from './payload-check.js';
import { PARTS, type RequestSchema } from './request-schema.js';

/** The checks of one request schema: for a body that is data, for one that is bytes, and for a form with files. */
export class RequestChecks {
  private readonly usual: PayloadCheck;
  private bytes: PayloadCheck | undefined;
  private readonly files: PayloadCheck | undefined;
  private readonly takesBytes: boolean;

  constructor(
    private readonly schema: RequestSchema,
    private readonly compiler: SchemaCompiler,
    /** The media range that the schema is for, where an OpenAPI file gives one schema for each. */
    readonly range = '',
  ) {
    const body = schema.parts.body?.withBranches;
    this.usual = this.checkOf(schema.root);
    // To a validator a Buffer is an object, so under a range such as `*/*` it must not meet the usual check.
    this.takesBytes = body !== undefined && (range !== '' || mayBeBinary(body));
    if (body && hasBinaryFields(body))
      this.files = this.checkOf(withBinaryFiles(schema.root, 'request', this.checksContent));
  }

  /** The check for a request with this body. */
  checkFor({ headers }: HttpRequest, body: unknown): PayloadCheck {
    if (this.takesBytes && body instanceof Buffer)
      return (this.bytes ??= this.checkOf(withBytesBody(this.schema.root, this.checksContent)));
    return this.files && mediaTypeOf(headers['content-type'] ?? '') === MULTIPART ? this.files : this.usual;
  }

  private get checksContent(): boolean {
    return this.compiler.engine.content !== undefined;
  }

  private checkOf(root: SchemaNode): PayloadCheck {
    const { parts } = this.schema;
    const params = parts.params?.withBranches;
    const closed =
      params &&
      possibleNodes(params).some((node) => (node.additionalProperties ?? node.unevaluatedProperties)?.never);
    const declared = PARTS.filter((part) => parts[part]);
    return new PayloadCheck(root, declared, this.compiler, closed ? declaredNames(params) : undefined);
  }
}
