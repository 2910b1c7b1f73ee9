import { TypedBody, TypedHeaders, TypedParam, TypedQuery, TypedRoute } from '@nestia/core';
import { Controller, Get, Post } from '@nestjs/common';
import type { tags } from 'typia';

// Compiled apart from the other contenders, so the shared data is loaded at run time.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const { ORDER, STORED_ORDER } = require('../../contenders/dist/data.mjs');

type Integer<Min extends number, Max extends number> = number &
  tags.Type<'int32'> &
  tags.Minimum<Min> &
  tags.Maximum<Max>;
type Text<Min extends number, Max extends number> = string & tags.MinLength<Min> & tags.MaxLength<Max>;

interface User {
  name: Text<1, 100>;
  email: string & tags.Format<'email'>;
  age: Integer<0, 150>;
}

interface Search {
  q: Text<1, 100>;
  page: Integer<1, 1000>;
  limit: Integer<1, 100>;
  sort: 'name' | 'price';
  inStock: boolean;
}

interface Item {
  sku: string & tags.Pattern<'^[A-Z]{3}-[0-9]{4}$'>;
  title: Text<1, 100>;
  quantity: Integer<1, 1000>;
  price: number & tags.Minimum<0>;
}

interface Order {
  customer: Text<1, 100>;
  items: Item[] & tags.MinItems<1> & tags.MaxItems<1000>;
}

interface StoredOrder {
  customer: Text<1, 100>;
  items: (Item & { addedAt: Date })[] & tags.MinItems<1> & tags.MaxItems<1000>;
}

@Controller()
class Routes {
  @Post('users') user(@TypedBody() user: User) {
    return { name: user.name };
  }

  @Get('shops/:id') search(
    @TypedParam('id') id: Integer<1, 1000000>,
    @TypedQuery() query: Search,
    @TypedHeaders() headers: { 'x-tenant': Text<1, 40> },
  ) {
    return { id, page: query.page, tenant: headers['x-tenant'] };
  }

  @Post('orders') order(@TypedBody() order: Order) {
    return { count: order.items.length };
  }

  @TypedRoute.Get('dropped-order') droppedOrder(): Order {
    return ORDER;
  }

  @TypedRoute.Get('stored-order') storedOrder(): StoredOrder {
    return STORED_ORDER;
  }
}

export const controllers = [Routes];
