// Handlers that must and must not compile under `api-kit types --bind`.
import { inSchemas, integer, object, ref, request, string } from './workspace.js';

const list = (items) => ({ type: 'array', items });
const stock = { ...integer, default: 0 };
const id = object({ id: integer });

export const SCHEMAS = inSchemas({
  'book.json': object(
    {
      id: { ...integer, readOnly: true },
      title: string,
      stock,
      genre: { enum: ['novel', 'poetry'] },
      published: { ...string, format: 'date' },
      author: object({ name: string, born: { type: ['string', 'null'], format: 'date' } }, ['name']),
    },
    ['id', 'title'],
    { $id: 'https://example.com/book' },
  ),
  'books.json': list(ref('book.json')),
  'job.json': object({ jobId: string }, ['jobId']),
  'page.json': object({ data: list(ref('book.json')), status: integer, meta: id }, [
    'data',
    'status',
    'meta',
  ]),
  'login.json': request({ body: object({ email: string, password: string }, ['email', 'password']) }),
  'register.json': request({
    body: object({ email: string, password: string, name: string }, ['email', 'password']),
  }),
  'create-book.json': request({ body: ref('book.json') }),
  'patch-book.json': request({ params: id, body: ref('book.json') }),
  'change-book.json': request({ body: { $ref: 'book.json', $partial: true } }),
  'add-books.json': request({ body: ref('books.json') }),
  'update-book.json': request({
    path: id,
    query: object({ notify: { type: 'boolean', default: false } }),
    headers: object({ 'X-Request-Id': string, 'If-Match': string }),
    cookies: object({ theme: string }),
    body: ref('book.json'),
  }),
  'trace.json': object({ 'X-Trace': string }, ['X-Trace']),
  'blob.json': { ...string, format: 'binary' },
  'upload.json': request({ body: object({ file: { $file: {} }, scan: ref('blob.json') }, ['file', 'scan']) }),
  'tree.json': object({ at: string, children: list(ref('#')) }, ['at', 'children']),
  'prices.json': object({ byCode: { type: 'object', additionalProperties: integer }, any: {} }, ['byCode']),
  'point.json': { type: 'array', prefixItems: [integer, string], items: false, minItems: 2 },
  'pet.json': {
    oneOf: [
      object({ kind: { const: 'cat' }, lives: integer }, ['kind', 'lives']),
      object({ kind: { const: 'dog' }, breed: string }, ['kind', 'breed']),
    ],
  },
  'user.json': object({ name: string, email: string, role: string }, [], {
    $groups: {
      named: { required: ['name'] },
      mailed: { required: ['email'] },
      staff: { required: ['role'] },
    },
  }),
  'save-user.json': request({ body: ref('user.json') }),
  'shared/common.json': {
    $defs: {
      paging: { ...object({ page: { ...integer, default: 1 } }), $anchor: 'paging' },
      show: request({ path: id }),
    },
  },
  'vendor.json': { openapi: '3.1.0', components: { schemas: { Thing: string } } },
});

const PRELUDE = `
  import { applyDecorators, StreamableFile } from '@nestjs/common';
  import type { Observable } from 'rxjs';
  import { type ApiReply, FromBody, FromQuery, MapRequest, type MapRequestOptions, MapResponse, type MapResponseOptions,
    RequestFile, type RequestPayload, respondCreated, respondNoContent, ValidatedRequest } from 'nestjs-api-kit';
  import type * as T from './api.js';
  enum Genre { Novel = 'novel', Poetry = 'poetry' }
  class Author { name!: string; born!: Date | null; books!: Entity[]; }
  class Entity { id!: number; title!: string; genre!: Genre; published!: Date; author!: Author; secret!: string; save() {} }
`;

const code = (text) => `${PRELUDE}${text}`;
const takes = (args, type, before = '') =>
  code(`${before}\nclass C { m(other: number, @MapRequest(${args}) r: ${type}) {} }`);
const dto = (args, members) => takes(args, 'Dto', `class Dto { ${members} }`);
const returns = (args, type) =>
  code(
    `class C { ${[args]
      .flat()
      .map((each) => `@MapResponse(${each})`)
      .join(' ')} m(): ${type} { throw 0; } }`,
  );
const body = (name, more = '') => `'${name}', { part: 'body', ${more} }`;
const SEARCH = (type) => `class Search {
  private constructor(readonly term: string) {}
  static async fromPayload(payload: RequestPayload<${type}>, violations: unknown[]) { return new Search(''); }
}`;

/** What a program written against release 1.0 may do with the decorators. */
export const RELEASED = {
  'decorators as values': code(`
    const a: ParameterDecorator = MapRequest('login.json');
    const b: MethodDecorator = MapResponse('book.json', { status: 200 });
    const c: PropertyDecorator = FromQuery();
    const d = (made: ReturnType<typeof MapRequest>): ParameterDecorator => made;
    const e: ReturnType<typeof MapResponse> = b;
    const f: (schema: string, options?: MapRequestOptions) => ParameterDecorator = MapRequest;
    const g: (schema: string, options?: MapResponseOptions) => MethodDecorator = MapResponse;
    const wrap = (...args: Parameters<typeof MapResponse>): MethodDecorator => MapResponse(...args);
    const wrapToo = (...args: Parameters<typeof MapRequest>): ParameterDecorator => MapRequest(...args);
    MapRequest('login.json')({}, 'm', 0);`),
  applyDecorators: code(`
    const Shown = () => applyDecorators(MapResponse('book.json'), MapRequest('login.json'));
    class C { @Shown() m() {} }`),
  'a name that is no literal': code(`
    declare const name: string, file: \`\${string}.json\`, loose: any;
    class C {
      @MapResponse(name) @MapResponse(file) @MapResponse(loose) m(@MapRequest(name) a: number, @MapRequest(file) b: number) {}
      @MapResponse({ type: 'string' }) n(@MapRequest({}) a: number, @MapRequest(true) b: number, @MapRequest(loose) c: number) {}
    }`),
  'a name of a generic type': code(`
    function crud<N extends string>(name: N) {
      const both: [ParameterDecorator, MethodDecorator] = [MapRequest(name), MapResponse(name)];
      class C { @MapResponse(name) m(@MapRequest(name) r: number) {} }
    }`),
  'options that are no literals': code(`
    declare const options: MapRequestOptions, more: MapResponseOptions, validationGroups: string[], status: number;
    class C {
      @MapResponse('book.json', more) @MapResponse('book.json', { status })
      m(@MapRequest('book.json', options) a: number, @MapRequest('save-user.json', { validationGroups }) b: number) {}
    }`),
};

export const ACCEPTED = {
  ...RELEASED,
  'its own request': takes(`'login.json'`, 'ValidatedRequest<T.Login>'),
  'a narrower view': takes(
    `'update-book.json'`,
    'ValidatedRequest<{ body: { title: string; stock?: number | string } }>',
  ),
  'a request with no type': takes(`'update-book.json'`, 'ValidatedRequest'),
  'a subclass of the request': takes(
    `'login.json'`,
    'Mine',
    'class Mine extends ValidatedRequest<T.Login> { extra() {} }',
  ),
  'the parts as a plain type': takes(`'login.json'`, 'T.Login'),
  unknown: takes(`'login.json'`, 'unknown'),
  any: takes(body('book.json'), 'any'),
  'a route parameter that is always there': takes(
    `'update-book.json'`,
    'ValidatedRequest<{ params: { id: number } }>',
  ),
  'the PATCH form of a request': takes(`'update-book.json'`, 'ValidatedRequest<T.UpdateBookPatch>'),
  'a PATCH request': takes(`'patch-book.json'`, 'ValidatedRequest<T.PatchBook>'),
  'a partial body': takes(`'change-book.json'`, 'ValidatedRequest<{ body: T.BookPartial }>'),
  'a part': takes(body('book.json'), 'T.BookInput'),
  'a part of a PATCH': takes(body('book.json'), 'T.BookPatch'),
  'headers in lower case': takes(`'trace.json', { part: 'headers' }`, `{ 'x-trace': string }`),
  'a readOnly route parameter': takes(`'book.json', { part: 'path' }`, '{ id: number }'),
  'a request with part and dto': takes(
    body('book.json', 'dto: ValidatedRequest'),
    'ValidatedRequest<{ body: T.BookInput }>',
  ),
  bytes: takes(body('blob.json'), 'Buffer'),
  files: dto(`'upload.json'`, 'file!: RequestFile; scan!: RequestFile;'),
  'a DTO from all parts': dto(
    `'update-book.json'`,
    `id!: number; title!: string; stock!: number; genre?: Genre; published?: Date; author?: { born?: Date | null };
     notify!: boolean; ifMatch?: string; theme?: string; describe() { return ''; } private hidden = 1;`,
  ),
  'a DTO with a list body': dto(`'add-books.json'`, '@FromBody() books!: { title: string }[];'),
  'a list of DTOs': takes(body('books.json', 'dto: Dto'), 'Dto[]', 'class Dto { published?: Date }'),
  'a recursive DTO': dto(body('tree.json'), 'at!: Date; children!: Dto[];'),
  'a DTO with a map': dto(body('prices.json'), 'byCode!: Map<string, number>; any: unknown;'),
  'a DTO with a set': dto(body('tree.json'), 'children!: Set<{ at: string }>;'),
  'a record': takes(body('prices.json'), '{ byCode: Record<string, number | null> }'),
  'a tuple': takes(body('point.json'), 'readonly [number, string]'),
  'a union': takes(body('pet.json'), `{ kind: 'cat'; lives: number } | { kind: 'dog' }`),
  'a union in one DTO': dto(body('pet.json'), 'kind!: string; lives?: number; breed?: string;'),
  fromPayload: takes(`'login.json', { dto: Search }`, 'Search', SEARCH('T.Login')),
  'skipped properties': dto(
    `'update-book.json', { skipTypeCheck: ['requestId', 'author.name'] }`,
    'requestId?: string; author?: { name: string[] };',
  ),
  'a skipped parameter': takes(`'login.json', { skipTypeCheck: true }`, 'number'),
  'a group': takes(`'save-user.json', { validationGroups: ['named'] }`, 'ValidatedRequest<T.SaveUserNamed>'),
  'groups that have a type together': takes(
    `'save-user.json', { validationGroups: ['named', 'mailed'] }`,
    'ValidatedRequest<T.SaveUserMailedNamed>',
  ),
  'groups that have none': dto(
    body('user.json', `validationGroups: ['named', 'staff']`),
    'name!: string; role!: string;',
  ),
  'a definition': takes(`'shared/common.json#/$defs/paging', { part: 'query' }`, '{ page: number }'),
  'a request among definitions': takes(
    `'./shared/common.json#/$defs/show'`,
    'ValidatedRequest<T.ShowRequest>',
  ),
  'a place that has no type': takes(body('book.json#/properties/title'), 'string'),
  'a place in an OpenAPI file': returns(`'vendor.json#/components/schemas/Thing'`, 'string'),
  'on a method': code(
    `class C { @MapRequest('update-book.json') m(@FromQuery('notify') notify: boolean) {} }`,
  ),
  'a generic controller': code(`
    class C<E> { entity?: E; @MapResponse('job.json') m(@MapRequest('login.json') r: ValidatedRequest<T.Login>) { return { jobId: '' }; } }`),

  'its own response': returns(`'book.json'`, 'T.Book'),
  'an entity': returns(`'book.json'`, 'Entity'),
  'a promise of entities': returns(`'books.json'`, 'Promise<readonly Entity[]>'),
  'an observable': returns(`'book.json'`, 'Promise<Observable<Entity>>'),
  'a reply': returns(`'book.json'`, 'Promise<ApiReply<Entity> | ApiReply<undefined>>'),
  'an inferred reply': code(
    `class C { @MapResponse('book.json') async m(e?: Entity) { return e ? respondCreated(e) : respondNoContent(); } }`,
  ),
  'data that looks like a reply': returns(
    `'page.json'`,
    '{ data: Entity[]; status: number; meta: { id: number } }',
  ),
  'a value with toJSON': returns(`'job.json'`, '{ toJSON(): { jobId: string } }'),
  'a file': returns(`'blob.json'`, 'StreamableFile'),
  'an unknown result': returns(`'book.json'`, 'Promise<unknown>'),
  'a class for a map': code(
    `class Codes { a = 1; sum() {} } class C { @MapResponse('prices.json') m() { return { byCode: new Codes() }; } }`,
  ),
  'several responses': returns(
    [`'book.json'`, `'job.json', { status: 202 }`, `'pet.json', { status: 404 }`],
    'Promise<Entity | T.Job>',
  ),
  'responses that are alike': returns(
    [`'book.json', { status: 200 }`, `{}, { status: 202 }`],
    'T.Book | { id: number }',
  ),
  'a response with a group': returns(`'user.json', { validationGroups: ['named'] }`, '{ name: string }'),
  'a skipped result': returns(
    `'books.json', { skipTypeCheck: ['author.name'] }`,
    '{ id: 1; title: ""; author: {} }[]',
  ),
  'a handler that sends its own response': code(`
    class C { @MapResponse('book.json') m(response: { statusCode: number; send(body: unknown): void }) {} }`),
};

/** Each with what its error must say. */
export const REFUSED = {
  'an unknown name': [takes(`'logni.json'`, 'unknown'), 'UnknownSchema<"logni.json">'],
  'an unknown name of a response': [returns(`'boko.json'`, 'unknown'), 'UnknownSchema<"boko.json">'],
  'an unknown name on a method': [
    code(`class C { @MapRequest('no.json') m() {} }`),
    'UnknownSchema<"no.json">',
  ],
  'an unknown name in applyDecorators': [
    code(`applyDecorators(MapResponse('no.json'));`),
    'UnknownSchema<"no.json">',
  ],
  'an unknown definition': [takes(body('shared/common.json#/$defs/pagin'), 'unknown'), 'UnknownSchema'],
  'an unknown anchor': [takes(body('shared/common.json#pagin'), 'unknown'), 'UnknownSchema'],
  'an unknown group': [
    takes(`'save-user.json', { validationGroups: ['nmaed'] }`, 'unknown'),
    /UnknownGroup<"nmaed", .*"named"/,
  ],
  'data as a whole request': [takes(`'book.json'`, 'unknown'), 'It is no whole request'],
  'a request as a response': [returns(`'login.json'`, 'unknown'), 'It is not typed as data'],
  'the request of another schema': [
    takes(`'login.json'`, 'ValidatedRequest<T.Register>'),
    /at: "body.name"; notInSchema: true; schemaGives: "email" \| "password"/,
  ],
  'a part that the schema lacks': [
    takes(`'login.json'`, 'ValidatedRequest<{ query: { page?: number } }>'),
    'query.page',
  ],
  'a Date in a request': [
    takes(`'create-book.json'`, 'ValidatedRequest<{ body: { published?: Date } }>'),
    'body.published',
  ],
  'a default in a PATCH': [
    takes(`'patch-book.json'`, 'ValidatedRequest<T.CreateBook>'),
    /"body.stock"; schemaGives: number \| undefined/,
  ],
  'a whole body for a partial one': [
    takes(`'change-book.json'`, 'ValidatedRequest<T.CreateBook>'),
    'body.title',
  ],
  'a type that the part does not fit': [
    takes(body('book.json'), 'string'),
    'schemaGives: BookInput; declared: string',
  ],
  'a readOnly property': [takes(body('book.json'), 'T.Book'), 'at: "id"; notInSchema'],
  'a list with no dto': [takes(body('books.json'), '{ published?: Date }[]'), 'at: "published"'],
  'a dto that the parameter does not hold': [
    takes(body('books.json', 'dto: Dto'), 'Dto', 'class Dto { title!: string }'),
    'dtoGives: Dto[]',
  ],
  'a header in upper case': [takes(`'trace.json', { part: 'headers' }`, 'T.Trace'), 'schemaGives: "x-trace"'],
  'a list with no part': [takes(`'add-books.json'`, 'T.BookInput[]'), "{ part: 'body' }"],
  'import type beside part': [
    `import { MapRequest } from 'nestjs-api-kit';
     import type { ValidatedRequest } from 'nestjs-api-kit';
     class C { m(@MapRequest('job.json', { part: 'body' }) r: ValidatedRequest<{ body: { jobId: string } }>) {} }`,
    'pass { dto: ValidatedRequest }',
  ],
  'a slip in the first parameter': [
    code(`class C { m(@MapRequest('login.json') r: { emial: string }, b: number) {} }`),
    'emial',
  ],
  'a slip in the third parameter': [
    code(`class C { m(a: 1, b: 2, @MapRequest('login.json') r?: { emial: string }) {} }`),
    'emial',
  ],
  'a slip in an optional parameter': [
    code(`class C { m(@MapRequest('login.json') r?: { emial: string }) {} }`),
    'emial',
  ],
  'a misspelt property': [
    dto(`'login.json'`, 'emial!: string;'),
    /at: "emial"; notInSchema: true; schemaGives: "email" \| "password"/,
  ],
  'a misspelt optional property': [
    dto(`'login.json'`, 'email!: string; readonly pasword?: string;'),
    'at: "pasword"',
  ],
  'a misspelt nested property': [
    dto(`'create-book.json'`, 'author?: { name: string; bron?: Date };'),
    'at: "author.bron"',
  ],
  'a property of another type': [
    dto(`'login.json'`, 'email!: number;'),
    'at: "email"; schemaGives: string; declared: number',
  ],
  'a property that may be absent': [
    dto(`'register.json'`, 'name!: string;'),
    'schemaGives: string | undefined; declared: string',
  ],
  'a Date for a number': [dto(`'create-book.json'`, 'stock!: Date;'), 'schemaGives: number; declared: Date'],
  'too few values': [dto(`'create-book.json'`, `genre?: 'novel';`), '"poetry"'],
  'a slip in a recursive DTO': [
    dto(body('tree.json'), 'children!: { children: { at: number }[] }[];'),
    'children.children.at',
  ],
  'a map of another type': [dto(body('prices.json'), 'byCode!: Record<string, string>;'), 'at: "byCode"'],
  'a tuple in another order': [
    takes(body('point.json'), '[string, number]'),
    'schemaGives: number; declared: string',
  ],
  'one branch of a union': [dto(body('pet.json'), 'lives!: number;'), 'at: "lives"'],
  'a union that lacks a branch': [takes(body('pet.json'), `{ kind: 'cat' } | { kind: 'fox' }`), '"dog"'],
  'a property beside a skipped one': [
    dto(`'login.json', { skipTypeCheck: ['a'] }`, 'a = 1; b = 1;'),
    'at: "b"',
  ],
  'fromPayload of another schema': [
    takes(`'login.json', { dto: Search }`, 'Search', SEARCH('T.Register')),
    'body.name',
  ],
  'the type of another group': [
    takes(`'save-user.json', { validationGroups: ['named'] }`, 'ValidatedRequest<T.SaveUserMailed>'),
    'body.email',
  ],
  'a group too few': [
    dto(body('user.json', `validationGroups: ['named', 'staff']`), 'email!: string;'),
    'at: "email"',
  ],
  'a slip behind an anchor': [
    takes(`'shared/common.json#paging', { part: 'query' }`, '{ page: string }'),
    'at: "page"',
  ],
  'a slip behind an $id': [returns(`'https://example.com/book'`, 'T.Job'), 'at: "title"'],
  'a slip in a request among definitions': [
    dto(`'shared/common.json#/$defs/show'`, 'id!: string;'),
    'at: "id"',
  ],

  'a result that lacks a property': [
    returns(`'book.json'`, '{ id: number }'),
    'at: "title"; schemaWants: string; returned: undefined',
  ],
  'a result that mistypes one': [
    returns(`'book.json'`, 'Promise<{ id: string; title: string }>'),
    'at: "id"; schemaWants: number; returned: string',
  ],
  'an inferred result': [
    code(`class C { @MapResponse('job.json') m() { return { jobid: '' }; } }`),
    'at: "jobId"',
  ],
  'one of two inferred results': [
    code(
      `class C { @MapResponse('book.json') m(a: boolean) { return a ? { id: 1, title: '' } : { id: 1 }; } }`,
    ),
    'at: "title"',
  ],
  'a slip in an observable': [
    returns(`'books.json'`, 'Observable<(Omit<Entity, "author"> & { author: { name: 1 } })[]>'),
    'at: "author.name"',
  ],
  'a slip in a reply': [returns(`'book.json'`, 'Promise<ApiReply<T.Job>>'), 'at: "id"'],
  'a result that may be null': [returns(`'book.json'`, 'Promise<Entity | null>'), 'returned: null'],
  'no result': [returns(`'book.json'`, 'Promise<void>'), 'returned: void'],
  'one for a list': [returns(`'books.json'`, 'Entity'), 'returned: Entity'],
  'a response that nothing returns': [
    returns([`'book.json'`, `'job.json', { status: 202 }`], 'Entity'),
    'at: "jobId"',
  ],
  'a result without what its group demands': [
    returns(`'user.json', { validationGroups: ['named'] }`, 'T.User'),
    'at: "name"',
  ],
};

export const MISSPELT_OPTIONS = {
  request: takes(body('book.json', `consume: 'text/plain'`), 'unknown'),
  response: returns(`'book.json', { status: 200, descripton: '' }`, 'unknown'),
};

/** An entry with one response for each status, as an operation has. */
export const OPERATION = code(`
  declare module 'nestjs-api-kit' {
    interface BoundSchemas { 'vendor.json#Add': { request: T.Login; responses: { 201: T.Book; 202: T.Job; 422: T.Pet } } }
  }
  class C {
    @MapResponse('vendor.json#Add') a(@MapRequest('vendor.json#Add') r: ValidatedRequest<T.Login>): Entity | T.Job { throw 0; }
    // @ts-expect-error
    @MapResponse('vendor.json#Add') b(): T.Pet { throw 0; }
    // @ts-expect-error
    @MapResponse('vendor.json#Add', { status: 201 }) c(): T.Job { throw 0; }
  }`);
