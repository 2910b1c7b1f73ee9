import { ApiMethod } from 'nestjs-api-kit/methods';
import type { Quote, Stock } from '../api.types.js';
import { BooksService } from './books.service.js';

@ApiMethod('books.quote', 'methods/quote.json')
export class QuoteMethod implements ApiMethod {
  constructor(private readonly books: BooksService) {}

  async handle({ bookId, copies }: Quote['parameter']): Promise<Quote['response']> {
    return { total: await this.books.quote(bookId, copies) };
  }
}

@ApiMethod('books.stock', 'methods/stock.json')
export class StockMethod implements ApiMethod {
  constructor(private readonly books: BooksService) {}

  handle(): Promise<Stock['response']> {
    return this.books.stock();
  }
}
