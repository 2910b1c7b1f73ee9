import { Body, Controller, Get, Headers, NotFoundException, Param, Post, Query } from '@nestjs/common';
import { ORDER, STORED_ORDER, USER } from './data.mjs';

@Controller()
class Routes {
  @Post('users') user(@Body() user: { name: string }) {
    return { name: user.name };
  }

  @Get('shops/:id') search(
    @Param('id') id: string,
    @Query() query: { page: string },
    @Headers('x-tenant') tenant: string,
  ) {
    return { id, page: query.page, tenant };
  }

  @Post('orders') order(@Body() order: { items: unknown[] }) {
    return { count: order.items.length };
  }

  @Post('classes') classes(@Body() order: { items: unknown[] }) {
    return { count: order.items.length };
  }

  @Get('plain') plain() {
    return { ok: true };
  }

  @Get('missing') missing() {
    throw new NotFoundException('There is no such book.');
  }

  @Get('enveloped') enveloped() {
    return { ok: true };
  }

  @Get(['checked', 'dropped']) checked() {
    return USER;
  }

  @Get(['checked-order', 'dropped-order']) checkedOrder() {
    return ORDER;
  }

  @Get('stored-order') storedOrder() {
    return STORED_ORDER;
  }
}

export const controllers = [Routes];
