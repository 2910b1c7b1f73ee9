import { Controller, Get, Post } from '@nestjs/common';
import { Type } from 'class-transformer';
import {
  ApiKitModule,
  Enveloped,
  MapRequest,
  MapResponse,
  Marked,
  NotFound,
  ValidatedRequest,
} from 'nestjs-api-kit';
import { ORDER, STORED_ORDER, USER } from './data.mjs';

const text = (minLength: number, maxLength: number) => ({ type: 'string', minLength, maxLength });
const integer = (minimum: number, maximum: number) => ({ type: 'integer', minimum, maximum });
const object = (properties: object) => ({ type: 'object', required: Object.keys(properties), properties });

const schemas = {
  user: object({ name: text(1, 100), email: { type: 'string', format: 'email' }, age: integer(0, 150) }),
  item: object({
    sku: { type: 'string', pattern: '^[A-Z]{3}-[0-9]{4}$' },
    title: text(1, 100),
    quantity: integer(1, 1000),
    price: { type: 'number', minimum: 0 },
  }),
  order: object({
    customer: text(1, 100),
    items: { type: 'array', minItems: 1, maxItems: 1000, items: { $ref: 'item' } },
  }),
  'stored-order': {
    $ref: 'order',
    properties: { items: { items: object({ addedAt: { type: 'string', format: 'date-time' } }) } },
  },
  'create-user': { properties: { body: { $ref: 'user' } } },
  'create-order': { properties: { body: { $ref: 'order' } } },
  search: {
    properties: {
      params: object({ id: integer(1, 1_000_000) }),
      query: object({
        q: text(1, 100),
        page: integer(1, 1000),
        limit: integer(1, 100),
        sort: { enum: ['name', 'price'] },
        inStock: { type: 'boolean' },
      }),
      headers: object({ 'x-tenant': text(1, 40) }),
    },
  },
};

class Item {
  sku!: string;
  title!: string;
  quantity!: number;
  price!: number;
}

class Order {
  customer!: string;
  @Type(() => Item) items!: Item[];
}

@Marked(NotFound)
class BookNotFound extends Error {}

@Controller()
class Routes {
  @Post('users') user(@MapRequest('create-user') { body }: ValidatedRequest<{ body: { name: string } }>) {
    return { name: body.name };
  }

  @Get('shops/:id') search(@MapRequest('search') { params, query, headers }: ValidatedRequest) {
    return { id: params.id, page: query.page, tenant: headers['x-tenant'] };
  }

  @Post('orders') order(@MapRequest('create-order') { body }: ValidatedRequest<{ body: Order }>) {
    return { count: body.items.length };
  }

  @Post('classes') classes(@MapRequest('create-order') order: Order) {
    return { count: order.items.length };
  }

  @Get('plain') plain() {
    return { ok: true };
  }

  @Get('missing') missing() {
    throw new BookNotFound('There is no such book.');
  }

  @Get('enveloped') @Enveloped() enveloped() {
    return { ok: true };
  }

  @Get('checked') @MapResponse('user') checked() {
    return USER;
  }

  @Get('checked-order') @MapResponse('order') checkedOrder() {
    return ORDER;
  }

  @Get('dropped') @MapResponse('user', { undeclared: 'drop' }) dropped() {
    return USER;
  }

  @Get('dropped-order') @MapResponse('order', { undeclared: 'drop' }) droppedOrder() {
    return ORDER;
  }

  @Get('stored-order') @MapResponse('stored-order', { undeclared: 'drop' }) storedOrder() {
    return STORED_ORDER;
  }
}

export const imports = [ApiKitModule.forRoot({ schemas })];
export const controllers = [Routes];
