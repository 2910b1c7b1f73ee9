/** What a value failed to meet, ready to be worded. */
export interface Rule {
  readonly keyword: string;
  readonly params: Readonly<Record<string, unknown>>;
  /** The catalogue entries that may word it, the most specific first. */
  readonly templates: readonly string[];
  /** Equal for two rules that demand the same. */
  readonly id: string;
}

export function rule(keyword: string, params: Record<string, unknown> = {}, templates = [keyword]): Rule {
  return { keyword, params, templates, id: templates[0] + JSON.stringify(params) };
}
