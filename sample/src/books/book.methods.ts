import { ApiMethod } from 'nestjs-api-kit/methods';
import { BooksService } from './books.service.js';

@ApiMethod('books.quote', 'methods/quote.json')
export class QuoteMethod implements ApiMethod {
  constructor(private readonly books: BooksService) {}

  async handle({ bookId, copies }: { bookId: number; copies: number }): Promise<{ total: number }> {
    return { total: await this.books.quote(bookId, copies) };
  }
}

@ApiMethod('books.stock', 'methods/stock.json')
export class StockMethod implements ApiMethod {
  constructor(private readonly books: BooksService) {}

  handle(): Promise<{ titles: number; copies: number }> {
    return this.books.stock();
  }
}
