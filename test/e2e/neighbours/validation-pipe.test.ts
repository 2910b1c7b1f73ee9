import {
  Body,
  Controller,
  createParamDecorator,
  Injectable,
  Post,
  Scope,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { IsEmail } from 'class-validator';
import { MapRequest, ValidatedRequest } from 'nestjs-api-kit';
import { MapEntity } from 'nestjs-api-kit/typeorm';
import { DataSource, Entity, PrimaryColumn } from 'typeorm';
import { describe, expect, it } from 'vitest';
import { ADAPTERS, part, start } from '../../support/app.js';

@Entity()
class Shelf {
  @PrimaryColumn('integer') id;
}

class Signup {
  @IsEmail() email: string;
}

const options = { expectedType: Signup, validateCustomDecorators: true, transform: true, whitelist: true };
const OwnBody = createParamDecorator((_, context) => context.switchToHttp().getRequest().body);

@Injectable()
class SignupPipe extends ValidationPipe {
  constructor() {
    super(options);
  }
}

describe.each(ADAPTERS)(
  'a ValidationPipe with expectedType and validateCustomDecorators on %s',
  (adapter) => {
    const perRequest = {
      provide: APP_PIPE,
      scope: Scope.REQUEST,
      useFactory: () => new ValidationPipe(options),
    };

    it.each([
      ['global', { before: (app) => app.useGlobalPipes(new ValidationPipe(options)) }, []],
      ['made per request', { providers: [perRequest] }, []],
      ['on the controller', {}, [new ValidationPipe(options)]],
      ['a subclass', {}, [SignupPipe]],
    ])("skips the kit's parameters and checks all others, when it is %s", async (_, definition, pipes) => {
      @Controller()
      @UsePipes(...pipes)
      class Routes {
        @Post('shelves/:id') kit(
          @MapRequest(part('body', { n: { type: 'integer' } })) { body }: ValidatedRequest,
          @MapEntity(Shelf) shelf: Shelf,
        ) {
          return [body, shelf];
        }
        @Post('body') body(@Body() _body) {}
        @Post('custom') custom(@OwnBody() _body) {}
      }
      const imports = [TypeOrmModule.forRoot({ type: 'sqljs', entities: [Shelf], synchronize: true })];
      const api = await start(adapter, { imports, controllers: [Routes], ...definition });
      await api.app.get(DataSource).manager.insert(Shelf, { id: 1 });

      expect((await api.post('/shelves/1', { json: { n: 2 } })).body).toEqual([{ n: 2 }, { id: 1 }]);
      expect((await api.post('/shelves/1', { json: { n: 'x' } })).faults).toEqual(['/body/n type']);
      expect((await api.post('/shelves/2', { json: {} })).status).toBe(404);
      for (const path of ['/body', '/custom'])
        expect((await api.post(path, { json: {} })).error.details).toEqual({
          messages: ['email must be an email'],
        });
    });
  },
);
