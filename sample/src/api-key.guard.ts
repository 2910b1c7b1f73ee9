import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import {
  applyDecorators,
  type CanActivate,
  type ExecutionContext,
  Injectable,
  UseGuards,
} from '@nestjs/common';
import { ApiSecurity } from '@nestjs/swagger';
import { Marked, Throws, Unauthenticated } from 'nestjs-api-kit';

export const DEMO_KEY = 'demo-key';
export const API_KEY = process.env.API_KEY || DEMO_KEY;

@Marked(Unauthenticated)
class InvalidApiKey extends Error {}

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

@Injectable()
class ApiKeyGuard implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    const sent = context.switchToHttp().getRequest<IncomingMessage>().headers['x-api-key'];
    if (typeof sent === 'string' && timingSafeEqual(digest(sent), digest(API_KEY))) return true;
    throw new InvalidApiKey('Send a valid key in the X-Api-Key header.');
  }
}

/** Guards a route and says so in its documentation. */
export const NeedsApiKey = (): MethodDecorator =>
  applyDecorators(UseGuards(ApiKeyGuard), ApiSecurity('apiKey'), Throws(InvalidApiKey));
