/** A JSON Schema as a value. */
export type JsonSchemaValue = boolean | object;

/** Where schemas come from and how they are read. */
export interface SchemaOptions {
  /**
   * The folder of schema files, or several. A relative one is sought in the working directory, then beside
   * the entry file. Beside embedded `schemas` there is no default.
   * @default 'schemas'
   */
  schemasPath?: string | readonly string[];
  /** The base URL that stands for `schemasPath` in `$id` and `$ref`. Nothing is fetched from it. */
  schemaDomain?: string;
  /**
   * Further URL prefixes, each with the folder that it stands for.
   * @default {}
   */
  schemaRoots?: Record<string, string>;
  /**
   * Schemas held in memory, by name or URL, or the export of a module that `api-kit embed` wrote. They win over
   * files of the same name.
   * @default {}
   */
  schemas?: Record<string, JsonSchemaValue>;
  /** Asked for any name or URL that is found nowhere else. */
  loader?: (uri: string) => JsonSchemaValue | undefined | Promise<JsonSchemaValue | undefined>;
  /**
   * The draft of files with no `$schema`.
   * @default '2020-12'
   */
  defaultDraft?: '2020-12' | '2019-09' | '07' | '04';
  /**
   * Whether schema warnings stop the boot.
   * @default false
   */
  strict?: boolean;
}
