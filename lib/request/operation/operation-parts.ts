import { routeNameFor } from '../../contract/route-paths.js';
import type { HttpRequest } from '../../nest/http-objects.js';
import { parametersIn, type Route } from '../../nest/routes.js';
import { isList, type JsonObject, setOwn } from '../../schema/json.js';
import { Verdicts } from '../../validation/engine/verdicts.js';
import type { SchemaCompiler } from '../../validation/schema-compiler.js';
import type { Violation } from '../../validation/violation.js';
import { cookiesAsSent, urlAsSent } from '../lambda-bridges.js';
import type { Payload } from '../payload-check.js';
import { textLimits } from '../refusals.js';
import { EMPTY, Miswritten, ParameterDecoder, type ParameterField } from '../text/parameter-decoder.js';
import { ABSENT, claims, cookiePairs, type Pairs } from '../text/parameter-styles.js';
import { formDecode, percentDecode, SentFields } from '../text/sent-text.js';
import { decoderFor, eachQueryPair, paramsReader, type PartReader } from '../text/text-parts.js';
import { textPlan } from '../text/text-plan.js';
import type { OperationRequest } from './operation-request.js';

/** Reads the parameters of a request as its operation says. */
export class OperationParts {
  private readonly decoder: ParameterDecoder;
  private readonly readRouteParams: PartReader;
  private readonly fields: readonly ParameterField[];
  /** By a path parameter's name in the operation: its name in the route, and its segment counted from the end. */
  private readonly inPath = new Map<string, { routeName: string; segment: number }>();

  constructor(
    { fields, target }: OperationRequest,
    route: Route,
    wildcard: string,
    private readonly compiler: SchemaCompiler,
  ) {
    this.fields = fields;
    this.decoder = new ParameterDecoder(compiler.engine, textLimits(compiler.settings.maxDepth));
    this.readRouteParams = paramsReader(undefined, wildcard, compiler);
    const segments = target.kind === 'Operation' ? target.operation.path.replace(/\/$/, '').split('/') : [];
    for (const { name } of fields.filter(({ part }) => part === 'params')) {
      const routeName = routeNameFor(name, route.paths.flatMap(parametersIn));
      this.inPath.set(name, { routeName, segment: segments.indexOf(`{${name}}`) - segments.length });
    }
  }

  /** What the route calls a path parameter of the operation. */
  routeNameOf(name: string): string {
    return this.inPath.get(name)?.routeName ?? name;
  }

  /** Fills in the parts other than the body, and gives the violations of what is not written in its style. */
  read(request: HttpRequest, payload: Payload): Violation[] {
    const url = urlAsSent(request);
    const start = url.indexOf('?') + 1;
    const query = start === 0 ? '' : url.slice(start);
    const params = (payload.params = this.readRouteParams(request));
    let inQuery: [string, string][] | undefined;
    let inCookies: Pairs | undefined;
    const pairsFor = ({ part, name }: ParameterField): Pairs => {
      if (part === 'cookies') return (inCookies ??= cookiePairs(cookiesAsSent(request)));
      if (part === 'params') return this.pathPairs(name, params, start === 0 ? url : url.slice(0, start - 1));
      if (part === 'headers') {
        const value = request.headers[name];
        return isList(value) ? [[name, value.join(', ')]] : typeof value === 'string' ? [[name, value]] : [];
      }
      if (!inQuery) {
        const pairs: [string, string][] = (inQuery = []);
        eachQueryPair(query, 0, this.compiler, (key, value) => pairs.push([key, value]));
      }
      return inQuery;
    };

    const violations: Violation[] = [];
    for (const field of this.fields) {
      const value = this.decoder.read(field, pairsFor(field), query);
      if (value instanceof Miswritten) violations.push(value.at(field.part, field.name));
      else if (value === EMPTY ? this.takesEmptyText(field) : value !== ABSENT)
        setOwn(payload[field.part], field.name, value === EMPTY ? '' : value);
    }
    if (inQuery && this.compiler.settings.undeclared === 'keep')
      payload.query = { ...this.undeclaredIn(inQuery), ...payload.query };
    return violations;
  }

  /** A router unescapes a parameter, which loses the difference between `,` and `%2C`. The URL still has it. */
  private pathPairs(name: string, params: JsonObject, path: string): Pairs {
    const { routeName, segment } = this.inPath.get(name)!;
    const value = params[routeName];
    delete params[routeName];
    if (typeof value !== 'string') return [];
    const sent = path.replace(/\/$/, '').split('/').at(segment);
    return [
      [name, sent !== undefined && percentDecode(sent) === value ? sent : value.replaceAll('%', '%25')],
    ];
  }

  /** Where the schema refuses it, an empty value that `allowEmptyValue` allows counts as not sent. */
  private takesEmptyText({ plan: { node } }: ParameterField): boolean {
    return !node || this.compiler.engine.holdsStatically(node, '', new Verdicts());
  }

  private undeclaredIn(pairs: Pairs): JsonObject {
    const declared = this.fields.filter(({ part }) => part === 'query');
    const rest = new SentFields(new Set(), textLimits(this.compiler.settings.maxDepth));
    for (const [key, value] of pairs) {
      const isDeclared = declared.some(
        (field) => field.isWholeQuery === true || claims(field, key) || key.startsWith(`${field.name}[`),
      );
      if (!isDeclared) rest.add(key, value);
    }
    return decoderFor({ unescape: formDecode }, this.compiler).object(textPlan(undefined), rest.map);
  }
}
