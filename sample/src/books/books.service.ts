import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import type { ListBooks } from '../api.types.js';
import type { BookDto } from './book.dto.js';
import { Book } from './book.entity.js';
import { BookNotFound, CoverNotFound, OutOfStock } from './book.errors.js';
import { Cover } from './cover.entity.js';

type BookSearch = ListBooks['query'];

@Injectable()
export class BooksService {
  constructor(
    @InjectRepository(Book) private readonly books: Repository<Book>,
    @InjectRepository(Cover) private readonly covers: Repository<Cover>,
  ) {}

  search({ q, authorId, genres, price, inStock, sort, page, limit }: BookSearch): Promise<[Book[], number]> {
    const query = this.books.createQueryBuilder('book');
    if (q)
      query.andWhere("LOWER(book.title) LIKE LOWER(:q) ESCAPE '!'", { q: `%${q.replace(/[!%_]/g, '!$&')}%` });
    if (authorId) query.andWhere('book.authorId = :authorId', { authorId });
    if (genres?.length) query.andWhere('book.genre IN (:...genres)', { genres });
    if (price?.min !== undefined) query.andWhere('book.price >= :min', { min: price.min });
    if (price?.max !== undefined) query.andWhere('book.price <= :max', { max: price.max });
    if (inStock !== undefined) query.andWhere(inStock ? 'book.stock > 0' : 'book.stock = 0');
    return query
      .orderBy({ [`book.${sort}`]: 'ASC', 'book.id': 'ASC' })
      .offset((page - 1) * limit)
      .limit(limit)
      .getManyAndCount();
  }

  async create(fields: BookDto): Promise<Book> {
    const book = this.books.create(fields);
    await this.books.insert(book);
    return book;
  }

  async update(book: Book): Promise<Book> {
    const { id, ...fields } = book;
    await this.books.update(id, fields);
    return book;
  }

  async remove({ id }: Book): Promise<void> {
    await this.covers.delete(id);
    await this.books.delete(id);
  }

  async setCover({ id }: Book, type: string, content: Buffer): Promise<void> {
    await this.covers.upsert({ bookId: id, type, base64: content.toString('base64') }, ['bookId']);
  }

  async coverOf(book: Book): Promise<{ type: string; content: Buffer }> {
    const cover = await this.covers.findOneBy({ bookId: book.id });
    if (!cover) throw new CoverNotFound(book.title);
    return { type: cover.type, content: Buffer.from(cover.base64, 'base64') };
  }

  async quote(id: number, copies: number): Promise<number> {
    const book = await this.books.findOneBy({ id });
    if (!book) throw new BookNotFound(id);
    if (book.stock < copies) throw new OutOfStock(book.title, book.stock);
    return (Math.round(book.price * 100) * copies) / 100;
  }

  async stock(): Promise<{ titles: number; copies: number }> {
    return { titles: await this.books.count(), copies: (await this.books.sum('stock')) ?? 0 };
  }
}
