// Numbers as people type and paste them. It gives every way to read a text, and guesses at none.

export type Mark = "." | ",";

export interface Amount {
  /** The number in plain decimals, for each mark that could be the decimal one. */
  readings: Partial<Record<Mark, string>>;
  /** A code such as "EUR" where the sign has only one, and else as it was written. */
  currency?: string;
}

/** A sentence that says what to change. */
export interface Problem {
  problem: string;
}

const longest = 512;
const codes = new Set(Intl.supportedValuesOf("currency"));
const codeOfSign = new Map([
  ["€", "EUR"],
  ["£", "GBP"],
  ["US$", "USD"],
  ["₹", "INR"],
]);
const currencyForm =
  /^(?:[A-Z]{0,2}\p{Sc}|(?:[Kk]r|Fr|Rs|Rp|руб|лв)\.?|zł|Kč|Ft|lei|R|RM|TL|円|元|원)$/u;
/** The zeros of the Arabic, Persian and Devanagari digits. */
const zeros = [0x660, 0x6f0, 0x966];

/** Unicode's own normalisation would turn 10² into 102, so only true look-alikes are replaced. */
function plain(text: string): string {
  return text
    .replace(/[\uff01-\uff5e\uffe0-\uffe6]/g, (wide) => wide.normalize("NFKC"))
    .replace(/\p{Nd}/gu, (digit) => {
      const code = digit.charCodeAt(0);
      const zero = zeros.find((first) => code >= first && code < first + 10);
      return zero === undefined ? digit : String(code - zero);
    })
    .replace(/\p{Cf}/gu, "")
    .replace(/[\u2010-\u2013\u2212]/g, "-")
    .replace(/\u2019/g, "'")
    .replace(/\p{Zs}/gu, " ")
    .trim();
}

/** Groups have three digits, or in India two before the last. */
const wholePart = /^(?:\d*|[1-9]\d{0,2}([ '.,])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})$/;

function readWith(mark: Mark, digits: string): string | undefined {
  const [whole = "", fraction = "", ...more] = digits.split(mark);
  if (more.length > 0 || !wholePart.test(whole) || !/^\d*$/.test(fraction)) return undefined;
  return (whole.replace(/\D/g, "") || "0") + (fraction && `.${fraction}`);
}

/** Takes apart what stands around the digits. Nothing if it is more than a sign and a currency. */
function readSurroundings(
  before: string,
  after: string,
): { negative: boolean; currency?: string } | undefined {
  const signs = `${before}#${after}`.replace(/[^-+()#]/g, "");
  if (!["#", "+#", "-#", "#-", "(#)"].includes(signs)) return undefined;
  const negative = /[-(]/.test(signs);
  const [currency, ...more] = `${before} ${after}`.split(/[-+() ]+/).filter(Boolean);
  if (currency === undefined) return { negative };
  if (more.length > 0) return undefined;
  if (codes.has(currency.toUpperCase())) return { negative, currency: currency.toUpperCase() };
  return currencyForm.test(currency)
    ? { negative, currency: codeOfSign.get(currency) ?? currency }
    : undefined;
}

export function readAmount(written: string): Amount | Problem {
  if (written.length > longest) return { problem: "This is too long for a number." };
  // In much of Europe, "12,-" is twelve and no cents.
  const text = plain(written).replace(/(\d[.,])-{1,2}(?=\D*$)/, (_, start: string) => `${start}00`);
  if (!/\d/.test(text)) {
    return {
      problem: text.includes("-") ? "For none, write 0." : "Write this as a number, in digits.",
    };
  }
  if (text.includes("%")) return { problem: "Write this as a plain number, without %." };
  if (/\de[-+]?\d/i.test(text)) {
    return { problem: "Your spreadsheet has shortened this number. Write all its digits." };
  }
  const [, before = "", digits = "", after = ""] =
    /^((?:\p{L}\.|[^\d.,])*)([.,]?\d(?:.*\d)?[.,]?)(\D*)$/u.exec(text) ?? [];
  const around = readSurroundings(before, after);
  if (!around || digits === "" || /[^\d '.,]/.test(digits)) {
    return { problem: "Write one number in full, with no words or other signs." };
  }
  const readings: Amount["readings"] = {};
  for (const mark of [".", ","] as const) {
    const reading = readWith(mark, digits);
    if (reading !== undefined) readings[mark] = (around.negative ? "-" : "") + reading;
  }
  if (Object.keys(readings).length > 0) return { readings, currency: around.currency };
  return { problem: "Check the commas, points and spaces in this number." };
}

/** The decimal mark that the writer must use, if the amount can be read in only one way. */
export function markShownBy({ readings }: Amount): Mark | undefined {
  if (readings[","] === undefined) return ".";
  return readings["."] === undefined ? "," : undefined;
}
