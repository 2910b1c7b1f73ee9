import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Author } from './author.entity.js';
import { AuthorsController } from './authors.controller.js';
import { Book } from './book.entity.js';
import { QuoteMethod, StockMethod } from './book.methods.js';
import { BooksController } from './books.controller.js';
import { BooksService } from './books.service.js';
import { Cover } from './cover.entity.js';

@Module({
  imports: [TypeOrmModule.forFeature([Author, Book, Cover])],
  controllers: [BooksController, AuthorsController],
  providers: [BooksService, QuoteMethod, StockMethod],
})
export class BooksModule {}
