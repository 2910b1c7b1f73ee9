import { Conflict, Marked, NotFound } from 'nestjs-api-kit/markers';

@Marked(NotFound)
export class BookNotFound extends Error {
  constructor(id: number) {
    super(`There is no book ${id}.`);
  }
}

@Marked(NotFound)
export class CoverNotFound extends Error {
  constructor(title: string) {
    super(`"${title}" has no cover yet.`);
  }
}

@Marked(Conflict)
export class OutOfStock extends Error {
  constructor(title: string, stock: number) {
    super(`"${title}" has ${stock} in stock.`);
  }
}
