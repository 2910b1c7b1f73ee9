import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ApiKitModule, Throws } from 'nestjs-api-kit';
import { ApiMethodsModule } from 'nestjs-api-kit/methods';
import { apiKitOptions } from './api-kit.options.js';
import { BookNotFound, OutOfStock } from './books/book.errors.js';
import { BooksModule } from './books/books.module.js';
import { databaseOptions } from './database/database.options.js';

@Module({
  imports: [
    ApiKitModule.forRoot(apiKitOptions),
    ApiMethodsModule.register({ path: 'rpc', decorators: [Throws(BookNotFound, OutOfStock)] }),
    TypeOrmModule.forRootAsync({ useFactory: databaseOptions }),
    BooksModule,
  ],
})
export class AppModule {}
