import type { BookInput, Genre } from '../api.types.js';

/** A whole book, as `book.json` lets it through. */
export class BookDto implements BookInput {
  title!: string;
  isbn!: string;
  authorId!: number;
  genre!: Genre;
  price!: number;
  stock!: number;
  summary!: string | null;
}
