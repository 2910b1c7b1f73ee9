import { Controller, Delete, Get, HttpCode, Patch, Post, Put, StreamableFile } from '@nestjs/common';
import { ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import {
  type ApiReply,
  Enveloped,
  FromBody,
  mapInto,
  MapRequest,
  MapResponse,
  RequestFile,
  respondSuccess,
  Throws,
  ValidatedRequest,
} from 'nestjs-api-kit';
import { MapEntity } from 'nestjs-api-kit/typeorm';
import { NeedsApiKey } from '../api-key.guard.js';
import type { BookList, BookPartial, ListBooks } from '../api.types.js';
import { BookDto } from './book.dto.js';
import { Book } from './book.entity.js';
import { CoverNotFound } from './book.errors.js';
import { BooksService } from './books.service.js';

@Controller('books')
@Enveloped()
export class BooksController {
  constructor(private readonly books: BooksService) {}

  @Get()
  @ApiOperation({ summary: 'Search the books' })
  @MapResponse('book-list.json')
  async list(
    @MapRequest('requests/list-books.yaml') { query, headers }: ValidatedRequest<ListBooks>,
  ): Promise<ApiReply<BookList>> {
    const [books, total] = await this.books.search(query);
    return respondSuccess(books, 200, {
      page: query.page,
      limit: query.limit,
      total,
      requestId: headers['x-request-id'],
    });
  }

  @Post()
  @ApiOperation({ summary: 'Add a book' })
  @NeedsApiKey()
  @MapResponse('book.json')
  create(@MapRequest('requests/create-book.json') book: BookDto): Promise<Book> {
    return this.books.create(book);
  }

  @Get(':id')
  @ApiOperation({ summary: 'Show a book' })
  @MapResponse('book.json')
  show(@MapEntity(Book) book: Book): Book {
    return book;
  }

  @Get(':id/details')
  @ApiOperation({ summary: 'Show a book with its author' })
  @MapResponse('book.json', { validationGroups: ['detail'] })
  details(@MapEntity(Book, { relations: ['author'] }) book: Book): Book {
    return book;
  }

  @Put(':id')
  @ApiOperation({ summary: 'Replace a book' })
  @NeedsApiKey()
  @MapResponse('book.json')
  replace(
    @MapEntity(Book) book: Book,
    @MapRequest('requests/replace-book.json') fields: BookDto,
  ): Promise<Book> {
    return this.books.update(mapInto(book, fields));
  }

  @Patch(':id')
  @ApiOperation({ summary: 'Change some fields of a book' })
  @NeedsApiKey()
  @MapRequest('requests/patch-book.json')
  @MapResponse('book.json')
  patch(@MapEntity(Book) book: Book, @FromBody() changes: BookPartial): Promise<Book> {
    return this.books.update(mapInto(book, changes));
  }

  @Delete(':id')
  @ApiOperation({ summary: 'Remove a book' })
  @NeedsApiKey()
  @HttpCode(204)
  remove(@MapEntity(Book) book: Book): Promise<void> {
    return this.books.remove(book);
  }

  @Put(':id/cover')
  @ApiOperation({ summary: "Upload a book's cover" })
  @NeedsApiKey()
  @HttpCode(204)
  @MapRequest('requests/set-cover.json')
  setCover(@MapEntity(Book) book: Book, @FromBody('cover') cover: RequestFile): Promise<void> {
    return this.books.setCover(book, cover.mimetype, cover.buffer!);
  }

  @Get(':id/cover')
  @ApiOperation({ summary: "Download a book's cover" })
  @ApiOkResponse({
    description: 'The image',
    content: { 'image/*': { schema: { type: 'string', format: 'binary' } } },
  })
  @Throws(CoverNotFound)
  async cover(@MapEntity(Book) book: Book): Promise<StreamableFile> {
    const { type, content } = await this.books.coverOf(book);
    return new StreamableFile(content, { type });
  }
}
