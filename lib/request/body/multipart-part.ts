import { isAscii, isUtf8 } from 'node:buffer';
import { parametersOf } from '../../http/header-values.js';
import { mediaTypeOf } from '../../http/media-type.js';
import { decodeExactly, EncodingError, encodingOf, percentDecodedBytes } from '../../http/text-encoding.js';
import { shorten } from '../../validation/messages/echo.js';
import { refusal } from '../refusals.js';
import { textOfBytes } from './body-text.js';

/** What a form says of its charset, for the parts that say nothing. */
export interface FormCharsets {
  /** The value of its `_charset_` field, which a browser fills in. */
  field?: string;
  /** The parameter of its Content-Type. Clients set that carelessly, so it counts only for what is not UTF-8. */
  readonly header: string | undefined;
}

/** The headers of one part of a multipart body, and the reading of its text. */
export class MultipartPart {
  /** Whether it belongs to the form at all. */
  readonly isFormData: boolean;
  /** Its media type, where it states one. */
  readonly type: string | undefined;
  /** Whether it has a `filename`, if only an empty one. */
  readonly hasFilename: boolean;
  /** Whether its `filename` is empty or absent. */
  readonly hasEmptyFilename: boolean;
  private readonly charset: string | undefined;
  private readonly disposition: Buffer;

  /** @param headers As the parser gives them, with one character for each byte. */
  constructor(
    headers: Partial<Record<string, string[]>>,
    private readonly form: FormCharsets,
  ) {
    const disposition = headers['content-disposition']?.[0] ?? '';
    const contentType = headers['content-type']?.[0] ?? '';
    this.isFormData = /^\s*form-data\s*(;|$)/i.test(disposition);
    this.type = mediaTypeOf(contentType) || undefined;
    this.charset = parametersOf(contentType).get('charset') || undefined;
    this.disposition = Buffer.from(disposition, 'latin1');
    const { parameters } = this.dispositionParameters();
    this.hasFilename = parameters.has('filename') || parameters.has('filename*');
    this.hasEmptyFilename = !parameters.get('filename') && !parameters.get('filename*');
  }

  /** The field's name. Throws where it is not text in the form's charset. */
  name(): string {
    return this.parameter('name', 'The name of a part');
  }

  /** The name as far as it can be read yet, since a `_charset_` field may still follow. */
  provisionalName(): string {
    try {
      return this.name();
    } catch {
      return '\uFFFD';
    }
  }

  /** The file's name without any folder, or the empty string. */
  filename(): string {
    const path = this.parameter('filename', `The file name of "${shorten(this.name())}"`);
    const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
    return name === '.' || name === '..' ? '' : name;
  }

  /** The content as a field's text. */
  text(bytes: Buffer): string {
    const charset = this.charset ?? this.formCharset(bytes);
    // Some clients call it "binary" or the like, which does no harm to ASCII.
    if (!encodingOf(charset) && isAscii(bytes) && !bytes.includes(0)) return bytes.toString();
    return textOfBytes(bytes, charset, this.toString(), decodeExactly);
  }

  /** The content as JSON text. A file is sent as it is, so the form's charset does not apply to one. */
  jsonText(bytes: Buffer): string {
    const charset = this.charset ?? (this.hasFilename ? 'utf-8' : this.formCharset(bytes));
    return textOfBytes(bytes, charset, this.toString());
  }

  /** How a message begins that is about this part. */
  toString(): string {
    return `The part "${shorten(this.name())}"`;
  }

  private formCharset(bytes: Buffer): string {
    return this.form.field ?? (isUtf8(bytes) ? undefined : this.form.header) ?? 'utf-8';
  }

  /** Decoded before it is parsed, since in Shift_JIS the second byte of a character may be a backslash. */
  private dispositionParameters(): { parameters: Map<string, string>; isText: boolean } {
    const { disposition } = this;
    try {
      const charset =
        isAscii(disposition) && !disposition.includes(0x1b) ? 'utf-8' : this.formCharset(disposition);
      return { parameters: parametersOf(decodeExactly(disposition, charset)), isText: true };
    } catch {
      return { parameters: parametersOf(disposition.toString('latin1')), isText: false };
    }
  }

  private parameter(key: string, what: string): string {
    const { parameters, isText } = this.dispositionParameters();
    const [, charset, escaped] = /^([^']*)'[^']*'(.*)$/s.exec(parameters.get(`${key}*`) ?? '') ?? [];
    const value = parameters.get(key) ?? '';
    const decode = (bytes: Uint8Array, label: string): string => {
      try {
        return decodeExactly(bytes, label);
      } catch (cause) {
        if (!(cause instanceof EncodingError)) throw cause;
        throw refusal(400, `${what} cannot be read: ${cause.message}. Send UTF-8.`);
      }
    };
    if (escaped !== undefined) {
      const bytes = percentDecodedBytes(Buffer.from(escaped, isText ? 'utf8' : 'latin1'));
      return decode(bytes, encodingOf(charset!) ?? 'utf-8');
    }
    const text = isText
      ? value
      : decode(Buffer.from(value, 'latin1'), encodingOf(this.formCharset(this.disposition)) ?? 'utf-8');
    // Browsers escape a quote in a name like this, and nothing else that a name can hold.
    return text.replaceAll('%22', '"');
  }
}
