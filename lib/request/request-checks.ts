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

/** The checks of one request schema: for a body that is data, for one that is bytes, and for a form with files. Each is made on its first use. */
export class RequestChecks {
  private usual: PayloadCheck | undefined;
  private bytes: PayloadCheck | undefined;
  private files: PayloadCheck | undefined;
  private takesBytes: boolean | undefined;
  private takesFiles: boolean | undefined;

  constructor(
    private readonly schema: RequestSchema,
    private readonly compiler: SchemaCompiler,
    /** The media range that the schema is for, where an OpenAPI file gives one schema for each. */
    readonly range = '',
  ) {}

  /** The check for a request with this body. */
  checkFor(request: HttpRequest, body: unknown): PayloadCheck {
    const { root, parts } = this.schema;
    const node = parts.body?.withBranches;
    // To a validator a Buffer is an object, so under a range such as `*/*` it must not meet the usual check.
    if (node && body instanceof Buffer && (this.takesBytes ??= this.range !== '' || mayBeBinary(node)))
      return (this.bytes ??= this.checkOf(withBytesBody(root, this.checksContent)));
    if (
      node &&
      (this.takesFiles ??= hasBinaryFields(node)) &&
      mediaTypeOf(request.headers['content-type'] ?? '') === MULTIPART
    )
      return (this.files ??= this.checkOf(withBinaryFiles(root, 'request', this.checksContent)));
    return (this.usual ??= this.checkOf(root));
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
