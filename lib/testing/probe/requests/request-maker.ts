import type { DocumentSchemas } from '../../../contract/document-schemas.js';
import type { MediaType, Operation, Parameter } from '../../../contract/operation.js';
import { Random } from '../../../generation/random.js';
import { sampleFile } from '../../../generation/scalars/files.js';
import type { Style } from '../../../generation/value-builder.js';
import { type Sample, ValueGenerator } from '../../../generation/value-generator.js';
import type { SchemaNode } from '../../../schema/graph/schema-node.js';
import type { KnownValues } from '../known-values.js';
import { bodyKindOf } from './body-text.js';
import { type RequestInput, withParameter } from './request-input.js';

/** A request, with the place that it tries, such as `body.lines.0.count`. The place is empty where it tries all. */
export interface Case {
  readonly input: RequestInput | undefined;
  readonly place: string;
}

/** The headers that frame a message. The client writes them, whatever the document says. */
const FRAMING =
  /^(host|connection|content-(length|encoding)|transfer-encoding|upgrade|expect|te|trailer|cookie)$/i;

const contentOf = (range: string): string => sampleFile(range).buffer.toString('latin1');

/** One item of each source in turn, so that a limit cuts the depth of all and leaves none out. */
function* interleaved<T>(sources: readonly Iterator<T>[]): Generator<T> {
  const queue = [...sources];
  for (let source = queue.shift(); source; source = queue.shift()) {
    const next = source.next();
    if (next.done) continue;
    yield next.value;
    queue.push(source);
  }
}

/** Makes the values of one operation's requests. Each is made when it is asked for, from the ids known by then. */
export class RequestMaker {
  /** The media types of the body that can be written, JSON first. */
  readonly media: readonly MediaType[];
  private readonly parameters: readonly Parameter[];
  private readonly generator: ValueGenerator;
  private readonly random: Random;

  constructor(
    private readonly operation: Operation,
    private readonly schemas: DocumentSchemas,
    private readonly known: KnownValues,
    seed: string,
    isSupplied: (parameter: Parameter) => boolean,
  ) {
    const kindOf = (media: MediaType): string | undefined => bodyKindOf(media, this.nodeOf(media));
    this.media = operation.body.content
      .filter(kindOf)
      .sort((a, b) => Number(kindOf(b) === 'json') - Number(kindOf(a) === 'json'));
    this.parameters = operation.parameters.filter(
      (parameter) =>
        !isSupplied(parameter) && !(parameter.part === 'headers' && FRAMING.test(parameter.name)),
    );
    this.random = new Random(`requests ${seed}`);
    this.generator = new ValueGenerator({
      seed,
      engine: schemas.compiler.plainEngine,
      omit: 'readOnly',
      known: (name) => [...known.forName(name), ...this.filesFor(name)],
    });
  }

  /** A request that is meant to be valid, or `undefined` where a required value could not be made. */
  make(style: Style, media = this.media[0]): RequestInput | undefined {
    const { operation, random } = this;
    const parameters = new Map<Parameter, unknown>();
    const inPath = this.known.forPath(operation, random);
    for (const parameter of this.parameters) {
      const isNeeded = parameter.required || parameter.part === 'params';
      if (!isNeeded && style !== 'fullest' && !(style === 'random' && random.chance(0.4))) continue;
      const value = this.parameterValue(parameter, style, inPath.get(parameter.name));
      if (value !== undefined) parameters.set(parameter, value);
      else if (isNeeded) return undefined;
    }
    if (!media || (style === 'least' && !operation.body.required)) return { parameters };
    const value = this.bodyValue(media, style);
    if (value !== undefined) return { parameters, body: { media, value } };
    return operation.body.required ? undefined : { parameters };
  }

  /** Any valid request, in any of the media types. */
  any(): RequestInput | undefined {
    return this.make('random', this.random.pick(this.media));
  }

  /** The least and the fullest request, then the examples and the edges of each parameter and body. */
  *systematic(): Generator<Case> {
    for (const style of ['least', 'fullest'] as const) yield { input: this.make(style), place: '' };
    const { generator } = this;
    yield* this.varied(function* (node, examples) {
      yield* examples.map((value) => ({ value, path: [] }));
      if (node) yield* generator.systematic(node);
    });
  }

  /** Requests that are meant to break one rule each. */
  *invalid(): Generator<Case> {
    for (const parameter of this.parameters.filter(({ required, part }) => required && part !== 'params')) {
      const input = this.make('plain');
      yield {
        input: input && withParameter(input, parameter, undefined),
        place: `${parameter.part}.${parameter.name}`,
      };
    }
    const input = this.make('plain');
    if (input?.body) {
      const { media } = input.body;
      if (this.operation.body.required) yield { input: { parameters: input.parameters }, place: 'body' };
      if (bodyKindOf(media, this.nodeOf(media)) === 'json')
        yield { input: { ...input, body: { ...input.body, isMalformed: true } }, place: 'body' };
    }
    yield* this.varied((node) => (node ? this.generator.invalid(node) : []));
  }

  /** Ordinary requests in which one parameter, or the body, is one of its samples. */
  private varied(
    samplesOf: (node: SchemaNode | undefined, examples: readonly unknown[]) => Iterable<Sample>,
  ): Generator<Case> {
    const casesOf = function* (this: RequestMaker, owner: Parameter | MediaType): Generator<Case> {
      const isBody = 'range' in owner;
      for (const { value, path } of samplesOf(this.nodeOf(owner), owner.examples)) {
        const base = this.make('plain');
        const input =
          base && (isBody ? { ...base, body: { media: owner, value } } : withParameter(base, owner, value));
        yield { input, place: [...(isBody ? ['body'] : [owner.part, owner.name]), ...path].join('.') };
      }
    };
    return interleaved([...this.parameters, ...this.media].map((owner) => casesOf.call(this, owner)));
  }

  private nodeOf({ schema }: Parameter | MediaType): SchemaNode | undefined {
    return schema && this.schemas.nodeOf(schema);
  }

  private parameterValue(parameter: Parameter, style: Style, inPath: readonly unknown[] = []): unknown {
    const { generator, random } = this;
    const node = this.nodeOf(parameter);
    const fits = (value: unknown): boolean => !node || generator.accepts(node, value);
    if (style !== 'random' || random.chance(0.8)) {
      const known =
        parameter.part === 'params'
          ? inPath.filter(fits).slice(0, 1)
          : this.known.forName(parameter.name).filter(fits);
      const preferred = known.length > 0 || style === 'random' ? known : parameter.examples.filter(fits);
      if (preferred.length > 0) return random.pick(preferred);
    }
    // The least text is empty, which no path can hold.
    return node ? generator.valid(node, style === 'least' ? 'plain' : style) : random.text(6);
  }

  private bodyValue(media: MediaType, style: Style): unknown {
    const node = this.nodeOf(media);
    const kind = bodyKindOf(media, node);
    if (kind === 'bytes' && (!node || this.generator.accepts(node, contentOf(media.range))))
      return contentOf(media.range);
    return node ? this.generator.valid(node, style) : (media.examples[0] ?? {});
  }

  /** Files of the types that a form's `encoding` names for a field, alone and as a list. */
  private filesFor(name: string): unknown[] {
    const ranges = this.media.flatMap(({ encoding }) => encoding.get(name)?.contentTypes ?? []);
    return ranges
      .filter((range) => !/^text\/plain$|json$/.test(range))
      .flatMap((range) => [contentOf(range), [contentOf(range)]]);
  }
}
