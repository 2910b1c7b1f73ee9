import {
  Body,
  ClassSerializerInterceptor,
  Controller,
  createParamDecorator,
  type ExecutionContext,
  Get,
  type INestApplication,
  Param,
  Post,
  Query,
  SerializeOptions,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { Expose, Transform, Type } from 'class-transformer';
import {
  ArrayMaxSize,
  ArrayMinSize,
  IsArray,
  IsBoolean,
  IsEmail,
  IsIn,
  IsInt,
  IsNumber,
  IsString,
  Length,
  Matches,
  Max,
  Min,
  ValidateNested,
} from 'class-validator';
import { ORDER, STORED_ORDER } from './data.mjs';

class User {
  @IsString() @Length(1, 100) name!: string;
  @IsEmail() email!: string;
  @IsInt() @Min(0) @Max(150) age!: number;
}

class Shop {
  @Type(() => Number) @IsInt() @Min(1) @Max(1_000_000) id!: number;
}

class Search {
  @IsString() @Length(1, 100) q!: string;
  @Type(() => Number) @IsInt() @Min(1) @Max(1000) page!: number;
  @Type(() => Number) @IsInt() @Min(1) @Max(100) limit!: number;
  @IsIn(['name', 'price']) sort!: string;
  @Transform(({ value }) => (value === 'true' ? true : value === 'false' ? false : value))
  @IsBoolean()
  inStock!: boolean;
}

class Tenant {
  @IsString() @Length(1, 40) tenant!: string;
}

class Item {
  @IsString() @Matches(/^[A-Z]{3}-[0-9]{4}$/) sku!: string;
  @IsString() @Length(1, 100) title!: string;
  @IsInt() @Min(1) @Max(1000) quantity!: number;
  @IsNumber() @Min(0) price!: number;
}

class Order {
  @IsString() @Length(1, 100) customer!: string;
  @IsArray()
  @ArrayMinSize(1)
  @ArrayMaxSize(1000)
  @ValidateNested({ each: true })
  @Type(() => Item)
  items!: Item[];
}

// Nest runs no pipe on @Headers().
const TenantHeader = createParamDecorator((_: unknown, context: ExecutionContext) => ({
  tenant: context.getArgByIndex(0).headers['x-tenant'],
}));

class ItemView {
  @Expose() sku!: string;
  @Expose() title!: string;
  @Expose() quantity!: number;
  @Expose() price!: number;
  @Expose() addedAt?: Date;
}

class OrderView {
  @Expose() customer!: string;
  @Expose() @Type(() => ItemView) items!: ItemView[];
}

@Controller()
class Routes {
  @Post('users') user(@Body() user: User) {
    return { name: user.name };
  }

  @Get('shops/:id') search(
    @Param() { id }: Shop,
    @Query() query: Search,
    @TenantHeader() { tenant }: Tenant,
  ) {
    return { id, page: query.page, tenant };
  }

  @Post('orders') order(@Body() order: Order) {
    return { count: order.items.length };
  }

  @Post('classes') classes(@Body() order: Order) {
    return { count: order.items.length };
  }

  @Get('dropped-order')
  @UseInterceptors(ClassSerializerInterceptor)
  @SerializeOptions({ type: OrderView, excludeExtraneousValues: true })
  droppedOrder() {
    return ORDER;
  }

  @Get('stored-order')
  @UseInterceptors(ClassSerializerInterceptor)
  @SerializeOptions({ type: OrderView, excludeExtraneousValues: true })
  storedOrder() {
    return STORED_ORDER;
  }

  @Get('plain') plain() {
    return { ok: true };
  }
}

export const controllers = [Routes];
export const configure = (app: INestApplication) =>
  app.useGlobalPipes(
    new ValidationPipe({ transform: true, whitelist: true, validateCustomDecorators: true }),
  );
