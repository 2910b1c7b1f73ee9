import { isTextType } from '../../http/file-type.js';
import { isJsonType, matchesMediaRange, mediaTypeOf } from '../../http/media-type.js';
import { RequestFile } from '../../validation/request-file.js';

const hex = (digits: string): Buffer => Buffer.from(digits, 'hex');
const bytes = (text: string): Buffer => Buffer.from(text, 'latin1');

/** The PNG and the GIF are whole pictures of one pixel. The others have little more than their signature. */
const CONTENTS: readonly (readonly [type: string, extension: string, content: Buffer])[] = [
  ['application/octet-stream', 'bin', hex('000102fdfeff')],
  [
    'image/png',
    'png',
    hex(
      '89504e470d0a1a0a0000000d49484452000000010000000108060000001f15c489' +
        '0000000b49444154789c6360000200000500017a5eab3f0000000049454e44ae426082',
    ),
  ],
  ['image/jpeg', 'jpg', hex('ffd8ffe000104a46494600010100000100010000ffd9')],
  ['image/gif', 'gif', hex('47494638396101000100800000000000ffffff2c00000000010001000002024401003b')],
  ['image/webp', 'webp', bytes('RIFF\x0c\0\0\0WEBPVP8L\0\0\0\0')],
  ['image/svg+xml', 'svg', bytes('<svg xmlns="http://www.w3.org/2000/svg"/>')],
  ['application/pdf', 'pdf', bytes('%PDF-1.4\n%%EOF\n')],
  ['application/zip', 'zip', bytes('PK\x03\x04'.padEnd(30, '\0'))],
  ['application/gzip', 'gz', hex('1f8b080000000000000303000000000000000000')],
  ['audio/mpeg', 'mp3', bytes('ID3\x04\0\0\0\0\0\0')],
  ['video/mp4', 'mp4', bytes('\0\0\0\x14ftypisom\0\0\0\0isom')],
  ['text/plain', 'txt', bytes('text\n')],
  ['text/csv', 'csv', bytes('a,b\n1,2\n')],
];

/** A small file of a media type, or of a range such as `image/*`. */
export function sampleFile(range = '*/*'): RequestFile & { buffer: Buffer } {
  const wanted = mediaTypeOf(range);
  const text = isJsonType(wanted) ? '{}' : wanted.endsWith('xml') ? '<a/>' : 'text\n';
  const [mimetype, extension, buffer] = CONTENTS.find(([type]) => matchesMediaRange(type, wanted)) ?? [
    wanted.replace('*', 'x-sample'),
    'dat',
    isTextType(wanted) ? bytes(text) : CONTENTS[0]![2],
  ];
  const originalname = `sample.${extension}`;
  return Object.assign(new RequestFile(), { originalname, mimetype, size: buffer.length, buffer });
}
