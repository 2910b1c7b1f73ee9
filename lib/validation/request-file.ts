/** An uploaded file, as a handler gets it. Its fields are named as Multer names them. */
export class RequestFile {
  /** The name of the form field. */
  fieldname = '';
  /** The name that the client gave, without any folder. It is the client's text: never use it as a path. */
  originalname = '';
  /** The media type, judged by content where the format has a signature. */
  mimetype = '';
  /** In bytes. */
  size = 0;
  /** The content, unless `$file.storage` is `"disk"`. */
  declare buffer?: Buffer;
  /** With `"storage": "disk"`, a temporary file that is removed when the response ends. */
  declare path?: string;
}
