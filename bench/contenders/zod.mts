import {
  Body,
  Controller,
  createParamDecorator,
  type ExecutionContext,
  Get,
  type INestApplication,
  Param,
  Post,
  Query,
  SerializeOptions,
  StandardSchemaSerializerInterceptor,
  StandardSchemaValidationPipe,
  UseInterceptors,
} from '@nestjs/common';
import { z } from 'zod';
import { ORDER, STORED_ORDER } from './data.mjs';

const text = (min: number, max: number) => z.string().min(min).max(max);
const integer = (min: number, max: number) => z.int().min(min).max(max);
const integerText = (min: number, max: number) => z.coerce.number().int().min(min).max(max);

const user = z.object({ name: text(1, 100), email: z.email(), age: integer(0, 150) });
const search = z.object({
  q: text(1, 100),
  page: integerText(1, 1000),
  limit: integerText(1, 100),
  sort: z.enum(['name', 'price']),
  inStock: z.stringbool(),
});
const item = z.object({
  sku: z.string().regex(/^[A-Z]{3}-[0-9]{4}$/),
  title: text(1, 100),
  quantity: integer(1, 1000),
  price: z.number().min(0),
});
const orderOf = (each: z.ZodType) =>
  z.object({ customer: text(1, 100), items: z.array(each).min(1).max(1000) });

class Item {}
class Order {
  items!: Item[];
}
// Zod has no @Type; this is the cheapest way to the same instances.
const orderOfClasses = orderOf(item.transform((fields) => Object.assign(new Item(), fields))).transform(
  (fields) => Object.assign(new Order(), fields),
);

// Nest runs no pipe on @Headers().
const TenantHeader = createParamDecorator(
  (_: unknown, context: ExecutionContext) => context.getArgByIndex(0).headers['x-tenant'],
);

@Controller()
class Routes {
  @Post('users') user(@Body({ schema: user }) body: { name: string }) {
    return { name: body.name };
  }

  @Get('shops/:id') search(
    @Param('id', { schema: integerText(1, 1_000_000) }) id: number,
    @Query({ schema: search }) query: { page: number },
    @TenantHeader({ schema: text(1, 40) }) tenant: string,
  ) {
    return { id, page: query.page, tenant };
  }

  @Post('orders') order(@Body({ schema: orderOf(item) }) order: Order) {
    return { count: order.items.length };
  }

  @Post('classes') classes(@Body({ schema: orderOfClasses }) order: Order) {
    return { count: order.items.length };
  }

  @Get('dropped-order')
  @UseInterceptors(StandardSchemaSerializerInterceptor)
  @SerializeOptions({ schema: orderOf(item) })
  droppedOrder() {
    return ORDER;
  }

  @Get('stored-order')
  @UseInterceptors(StandardSchemaSerializerInterceptor)
  @SerializeOptions({ schema: orderOf(item.extend({ addedAt: z.date() })) })
  storedOrder() {
    return STORED_ORDER;
  }

  @Get('plain') plain() {
    return { ok: true };
  }
}

export const controllers = [Routes];
export const configure = (app: INestApplication) =>
  app.useGlobalPipes(new StandardSchemaValidationPipe({ validateCustomDecorators: true }));
