import { STATUS_CODES } from 'node:http';
import { HttpStatus } from '@nestjs/common';

/** Such as "Not Found". */
export function statusTitle(status: number): string {
  return STATUS_CODES[status] ?? `HTTP error ${status}`;
}

/** Such as "NOT_FOUND". */
export function statusCodeName(status: number): string {
  return HttpStatus[status] ?? `HTTP_ERROR_${status}`;
}

/** The message of an error that shows none of its own. */
export function genericMessage(status: number): string {
  return status === 500 ? 'Internal server error' : statusTitle(status);
}
