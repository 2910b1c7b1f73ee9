import { extname } from 'node:path';
import { loadMagicBytes } from '../lazy/packages.cjs';
import { matchesMediaRange, mediaTypeOf } from './media-type.js';

/** How much of a file is looked at; the signature of a tar archive lies furthest in. */
export const HEAD_SIZE = 4096;

const UNKNOWN = 'application/octet-stream';

const TEXT_BY_EXTENSION = new Map(
  Object.entries({
    '.csv': 'text/csv',
    '.tsv': 'text/tab-separated-values',
    '.txt': 'text/plain',
    '.md': 'text/markdown',
    '.json': 'application/json',
  }),
);

/** Other names for one format; the library's is the first. */
const SYNONYMS = [
  ['image/jpeg', 'image/jpg', 'image/pjpeg'],
  ['image/x-icon', 'image/vnd.microsoft.icon'],
  ['image/heif', 'image/heic'],
  ['audio/x-wav', 'audio/wav', 'audio/wave', 'audio/vnd.wave'],
  ['audio/mpeg', 'audio/mp3'],
  ['audio/flac', 'audio/x-flac'],
  ['audio/x-aiff', 'audio/aiff'],
  ['video/mp4', 'audio/mp4', 'audio/x-m4a', 'audio/m4a', 'video/x-m4v', 'video/3gpp'],
  ['audio/webm', 'video/webm'],
  ['video/x-msvideo', 'video/avi'],
  ['application/zip', 'application/epub+zip'],
  ['application/vnd.rar', 'application/x-rar-compressed'],
];
const RENAMED = new Map([
  ['application/x-zip-compressed', 'application/zip'],
  ['application/x-gzip', 'application/gzip'],
  ['image/jpg', 'image/jpeg'],
  ['image/pjpeg', 'image/jpeg'],
]);

/** Whether a media type is one of text. */
export const isTextType = (type: string): boolean =>
  /^text\/|^message\/|[/+](json|x-ndjson|xml|yaml|x-yaml|sql|javascript|x-subrip)$/.test(type);

/** Families in which every format has a signature, so that a claim with none to show is false. */
const hasSignature = (type: string): boolean =>
  /^(image|audio|video|font)\/|^application\/(pdf|zip|gzip|rtf|wasm|msword|postscript|epub|java-archive|x-(7z|bzip2|tar|rar)|vnd\.(ms-|openxml|oasis|rar|sqlite|android))/.test(
    type,
  );

function looksLikeText(head: Buffer): boolean {
  const isUtf16 = (head[0] === 0xff && head[1] === 0xfe) || (head[0] === 0xfe && head[1] === 0xff);
  return isUtf16 || !head.some((byte) => byte < 9 || (byte > 13 && byte < 26));
}

/** The media type of a file: by its content where the format has a signature, else as the client claims. */
export function judgeType(head: Buffer, claim: string, filename: string): string {
  const sent = mediaTypeOf(claim) || UNKNOWN;
  const claimed = RENAMED.get(sent) ?? sent;
  const extension = extname(filename).toLowerCase();
  const matches = loadMagicBytes()
    .filetypeinfo(head)
    .flatMap(({ mime, extension }) => (mime && !isTextType(mime) ? { mime, extension } : []));

  // Some signatures are letters, such as "BM" or "ID3", with which a CSV may well begin.
  if (looksLikeText(head)) {
    const document = matches.find(({ mime }) => /pdf|rtf|postscript/.test(mime));
    if (document) return document.mime;
    if (claimed === 'image/svg+xml') return /<svg[\s>]/.test(head.toString()) ? claimed : 'text/plain';
    // Windows calls a CSV an Excel file, and curl calls it nothing.
    if (claimed === UNKNOWN || hasSignature(claimed)) return TEXT_BY_EXTENSION.get(extension) ?? 'text/plain';
    return claimed === 'text/plain' ? (TEXT_BY_EXTENSION.get(extension) ?? claimed) : claimed;
  }

  // One container serves many formats, as ZIP does for Office files; among those the client's word counts.
  if (
    matches.some(
      ({ mime }) =>
        mime === claimed || SYNONYMS.some((names) => names[0] === mime && names.includes(claimed)),
    )
  )
    return claimed;
  const match = matches.find((candidate) => `.${candidate.extension}` === extension) ?? matches[0];
  if (match) return match.mime;
  // The library knows only some brands of the MP4 family.
  if (head.toString('latin1', 4, 8) === 'ftyp')
    return /^(video|audio)\/|^image\/(hei[cf]|avif)$/.test(claimed) ? claimed : 'video/mp4';
  return hasSignature(claimed) || isTextType(claimed) ? UNKNOWN : claimed;
}

/** Whether content would pass as an upload of a type, or of a range such as `image/*`. */
export function isOfType(content: Buffer, range: string): boolean {
  if (range === UNKNOWN) return true;
  // SVG is the one image that is text, which is recognised only where it is claimed.
  const claim = range === 'image/*' ? 'image/svg+xml' : range;
  return matchesMediaRange(judgeType(content.subarray(0, HEAD_SIZE), claim, ''), RENAMED.get(range) ?? range);
}
