import { renameSync, writeFileSync } from 'node:fs';
import type { DataSourceOptions } from 'typeorm';
import { Author } from '../books/author.entity.js';
import { Book } from '../books/book.entity.js';
import { Cover } from '../books/cover.entity.js';
import { AddBookCost1797811200000 } from './add-book-cost.migration.js';
import { CreateBookshop1797724800000 } from './create-bookshop.migration.js';

/** PostgreSQL when DATABASE_URL is set, else SQLite compiled to WebAssembly, saved to SQLITE_FILE. */
export function databaseOptions(): DataSourceOptions {
  const common = {
    entities: [Author, Book, Cover],
    migrations: [CreateBookshop1797724800000, AddBookCost1797811200000],
    migrationsRun: true,
  };
  if (process.env.DATABASE_URL) return { ...common, type: 'postgres', url: process.env.DATABASE_URL };

  const location = process.env.SQLITE_FILE || 'bookshop.sqlite';
  // In one step, so that neither a crash nor a second write can leave half a file.
  const autoSaveCallback = (bytes: Uint8Array): void => {
    writeFileSync(`${location}.tmp`, bytes);
    renameSync(`${location}.tmp`, location);
  };
  return { ...common, type: 'sqljs', location, autoSave: true, autoSaveCallback };
}
