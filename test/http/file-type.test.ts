import { expect, it } from 'vitest';
import { judgeType } from '../../lib/http/file-type.js';
import { PNG } from '../support/files.js';

const bytes = (text) => Buffer.from(text, 'latin1');
const ZIP = bytes('PK\x03\x04\x14\0\0\0');
const DOCX = 'application/vnd.openxmlformats-officedocument.wordprocessingml.document';

it.each([
  ['a PNG that claims to be a JPEG', PNG, 'image/jpeg', 'a.jpg', 'image/png'],
  ['a JPEG under an old name', bytes('\xff\xd8\xff\xe0\0\x10JFIF\0'), 'image/jpg', 'a.jpg', 'image/jpeg'],
  ['text that claims to be a PDF', bytes('hello'), 'application/pdf', 'a.pdf', 'text/plain'],
  ['text that claims an unknown image type', bytes('<html>'), 'image/x-made-up', 'a', 'text/plain'],
  ['text that starts like a GIF', bytes('GIF89a is a format'), 'image/gif', 'a.gif', 'text/plain'],
  ['an empty file', bytes(''), 'image/png', 'a.png', 'text/plain'],
  ['a PDF that is all text', bytes('%PDF-1.4\n'), 'application/octet-stream', 'a', 'application/pdf'],
  ['an SVG', bytes('<?xml version="1.0"?>\n<svg xmlns="x"/>'), 'image/svg+xml', 'a.svg', 'image/svg+xml'],
  ['HTML that claims to be an SVG', bytes('<html></html>'), 'image/svg+xml', 'a.svg', 'text/plain'],
  ['a CSV in UTF-16', Buffer.from('\uFEFFa,b', 'utf16le'), 'text/csv', 'a.csv', 'text/csv'],
  ['a CSV in a code page, from curl', bytes('caf\xe9;1'), 'application/octet-stream', 'a.CSV', 'text/csv'],
  ['a Word file', ZIP, DOCX, 'a.docx', DOCX],
  ['a ZIP from Windows', ZIP, 'application/x-zip-compressed', 'a.zip', 'application/zip'],
  ['a ZIP that claims to be an image', ZIP, 'image/png', 'a.png', 'application/zip'],
  ['an MP4', bytes('\0\0\0\x18ftypmp42\0\0\0\0'), 'video/mp4', 'a.mp4', 'video/mp4'],
  ['a WebM video', bytes('\x1a\x45\xdf\xa3\x01\0\0\0'), 'video/webm', 'a.webm', 'video/webm'],
  [
    'noise that claims to be a video',
    bytes('\x01\x02\x03\x04'),
    'video/mp4',
    'a.mp4',
    'application/octet-stream',
  ],
  [
    'a format with no known signature',
    bytes('\x01\x02\x03\x04'),
    'application/x-own',
    'a',
    'application/x-own',
  ],
])('judges %s', (_, head, claim, name, type) => {
  expect(judgeType(head, claim, name)).toBe(type);
});
