import { Body, Controller, Get, Headers, Post, Query, Redirect, StreamableFile } from '@nestjs/common';
import {
  ApiNotFoundResponse,
  ApiOkResponse,
  ApiProperty,
  DocumentBuilder,
  IntersectionType,
  OmitType,
  PartialType,
  PickType,
  SwaggerModule,
} from '@nestjs/swagger';
import {
  ApiKitSwagger,
  Enveloped,
  JsonSchema,
  MapRequest,
  MapResponse,
  NotFound,
  Throws,
  ValidatedRequest,
} from 'nestjs-api-kit';
import { describe, expect, it } from 'vitest';
import { createApp, start } from '../../support/app.js';
import { expectValid, ref, responseOf } from '../../support/openapi.js';

const files = {
  'tags.json': { type: 'array', items: { type: 'integer' } },
  'author.json': { type: 'object', properties: { name: { type: 'string' } } },
};

describe.each([
  ['ApiKitSwagger', (app) => ApiKitSwagger.createDocument(app)],
  ['SwaggerModule', (app) => SwaggerModule.createDocument(app, new DocumentBuilder().build())],
])('the document of %s', (_, create) => {
  async function documentOf(...controllers) {
    const { app } = await start('express', { files, controllers });
    create(app);
    return expectValid(JSON.parse(JSON.stringify(create(app))));
  }

  it('keeps @JsonSchema in mapped types, unless a class gives the property another type', async () => {
    class Book {
      @ApiProperty({ description: 'Its tags' }) @JsonSchema('tags.json') tags: number[];
      @ApiProperty() title: string;
    }
    class Patch extends PartialType(OmitType(Book, ['title'])) {}
    class Joined extends IntersectionType(PickType(Book, ['tags']), class {}) {}
    class Retyped extends Book {
      @ApiProperty({ type: String }) declare tags: never;
    }
    @Controller()
    class Books {
      @Post('a') a(@Body() _: Patch) {}
      @Post('b') b(@Body() _: Joined) {}
      @Post('c') c(@Body() _: Retyped) {}
    }
    const { schemas } = (await documentOf(Books)).components;
    const tags = { description: 'Its tags', allOf: [ref('Tags')] };
    expect(schemas.Patch).toEqual({ type: 'object', properties: { tags } });
    expect(schemas.Joined).toEqual({ type: 'object', properties: { tags }, required: ['tags'] });
    expect(schemas.Retyped.properties.tags.type).toBe('string');
  });

  it('has the component of a @JsonSchema property in a class that is spread over the query', async () => {
    class Search {
      @JsonSchema('tags.json') tags: number[];
    }
    @Controller()
    class Books {
      @Get() find(@Query() _: Search) {}
    }
    const { paths, components } = await documentOf(Books);
    expect(paths['/'].get.parameters).toEqual([
      { name: 'tags', in: 'query', required: true, schema: { allOf: [ref('Tags')] } },
    ]);
    expect(components.schemas.Tags).toEqual(files['tags.json']);
  });

  it('leaves its name to a class that only the CLI plugin tells of', async () => {
    class Author {
      static _OPENAPI_METADATA_FACTORY = () => ({ born: { required: true, type: () => Number } });
    }
    class Book {
      static _OPENAPI_METADATA_FACTORY = () => ({ by: { required: true, type: () => [Author] } });
    }
    @Controller()
    class Books {
      @Post() @MapResponse('author.json') add(@Body() _: Book) {}
    }
    const { schemas } = (await documentOf(Books)).components;
    expect([schemas.Author.required, schemas.AuthorSchema]).toEqual([['born'], files['author.json']]);
  });

  it('puts a stated type inside the envelope, and takes Object for no shape', async () => {
    class Book {
      @ApiProperty() title: string;
    }
    class Whole {
      @ApiProperty() success: boolean;
      @ApiProperty() data: Book;
    }
    @Controller()
    @Enveloped()
    class Books {
      @Get('list') @ApiOkResponse({ type: [Book], description: 'All' }) list() {}
      @Get('text') @ApiOkResponse({ type: String }) text() {}
      @Get('whole') @ApiOkResponse({ type: Whole }) whole() {}
      @Get('vague') @ApiOkResponse({ type: Object }) @MapResponse('author.json') vague() {}
    }
    const { paths } = await documentOf(Books);
    const schemaOf = (path) => responseOf(paths[path].get, 200).schema;
    expect(['/list', '/text', '/vague'].map((path) => schemaOf(path).properties.data)).toEqual([
      { type: 'array', items: ref('Book') },
      { type: 'string' },
      ref('Author'),
    ]);
    expect([schemaOf('/whole'), paths['/list'].get.responses[200].description]).toEqual([
      ref('Whole'),
      'All',
    ]);
  });

  it("shows the schema of a parameter that one of Nest's decorators reads too, once", async () => {
    const schema = {
      properties: {
        query: { properties: { tags: files['tags.json'] } },
        headers: { properties: { 'X-Tenant': { type: 'string', minLength: 2 } } },
      },
    };
    @Controller()
    class Books {
      @Get() find(
        @MapRequest(schema) _: ValidatedRequest,
        @Query('tags') _tags: string[],
        @Headers('x-tenant') _tenant: string,
      ) {}
    }
    const { parameters } = (await documentOf(Books)).paths['/'].get;
    expect(
      Object.fromEntries(parameters.map(({ name, schema, required }) => [name, [required, schema]])),
    ).toEqual({
      tags: [false, files['tags.json']],
      'x-tenant': [false, { type: 'string', minLength: 2 }],
    });
  });

  it('gives a redirect its status, and a file no envelope', async () => {
    @Controller()
    @Enveloped()
    @Throws(NotFound)
    class Books {
      @Get('found') @Redirect('/') found() {}
      @Get('moved') @Redirect('/', 301) moved() {}
      @Get('file') file(): StreamableFile {
        return new StreamableFile(Buffer.from('bytes'));
      }
    }
    const { paths } = await documentOf(Books);
    expect(['/found', '/moved'].map((path) => Object.keys(paths[path].get.responses)[0])).toEqual([
      '302',
      '301',
    ]);
    expect(paths['/file'].get.responses[200]).toEqual({ description: 'OK' });
  });

  it('keeps what one controller states from another that inherits the same handler', async () => {
    class Base {
      @Get() @Throws(NotFound) show() {}
    }
    @Controller('a')
    class Plain extends Base {}
    @Controller('b')
    @ApiNotFoundResponse({ type: String })
    class Stating extends Base {}
    const { paths } = await documentOf(Plain, Stating);
    expect(['/a', '/b'].map((path) => responseOf(paths[path].get, 404).schema)).toEqual([
      ref('ApiError'),
      { type: 'string' },
    ]);
  });
});

it('names preview mode as the reason that there is no document', async () => {
  const app = await createApp('express', { nest: { preview: true } });
  expect(() => ApiKitSwagger.createDocument(app)).toThrow('without "preview"');
});
