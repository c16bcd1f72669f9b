/** The page's own words, as the server has worded them. */
export class Phrases {
  #samples;
  #plurals;

  /**
   * @param {Record<string, string>} texts
   * @param {Record<string, [number, string][]>} samples Each phrase with a count, for a number of each plural category.
   * @param {string} language That of the phrases.
   * @param {string} locale That of the numbers which the person reads and types.
   */
  constructor(texts, samples, language, locale) {
    this.texts = texts;
    this.locale = locale;
    this.#samples = samples;
    this.#plurals = new Intl.PluralRules(language);
  }

  /**
   * @param {string} name
   * @param {number} count
   */
  counted(name, count) {
    const samples = this.#samples[name];
    const category = this.#plurals.select(count);
    const fitting = samples.find(([sample]) => this.#plurals.select(sample) === category);
    const [sample, text] = fitting ?? samples[samples.length - 1];
    return text.replace(String(sample), String(count));
  }
}
