#include "runtime/io/text/number.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "contract/base/big_int.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/field/scalar.hpp"
#include "runtime/io/text/names.hpp"

namespace medc::rt {
namespace {

/// Only these count as currencies, since other letters beside a number may scale it, as in "5 MIO".
/// A name comes before the shorter names that it starts or ends with.
constexpr auto currencies = std::to_array<std::string_view>(
    {"US$", "CA$", "AU$", "NZ$", "HK$", "MX$", "NT$", "A$",  "C$",  "R$",  "S$",  "$",   "€",
     "£",   "¥",   "￥",  "円",  "元",  "₹",   "₩",   "₽", "₺",   "₪",   "₫",   "₴",   "₦",
     "₱",   "฿",   "kr.", "kr",  "zł",  "Kč",  "Rs.", "Rs",  "AED", "ARS", "AUD", "BRL", "CAD",
     "CHF", "CLP", "CNY", "COP", "CZK", "DKK", "EGP", "EUR", "GBP", "HKD", "HUF", "IDR", "ILS",
     "INR", "JPY", "KES", "KRW", "MXN", "MYR", "NGN", "NOK", "NZD", "PHP", "PKR", "PLN", "RON",
     "RUB", "SAR", "SEK", "SGD", "THB", "TRY", "TWD", "UAH", "USD", "VND", "ZAR"});

/// Other ways to write a currency. Several countries use "$", "¥" and "kr", so those have no code.
constexpr auto currency_synonyms = std::to_array<std::pair<std::string_view, std::string_view>>(
    {{"US$", "USD"}, {"CA$", "CAD"}, {"C$", "CAD"},  {"AU$", "AUD"}, {"A$", "AUD"},  {"NZ$", "NZD"},
     {"HK$", "HKD"}, {"MX$", "MXN"}, {"NT$", "TWD"}, {"R$", "BRL"},  {"S$", "SGD"},  {"€", "EUR"},
     {"£", "GBP"},   {"円", "JPY"},  {"₹", "INR"},   {"₩", "KRW"},   {"₽", "RUB"}, {"₺", "TRY"},
     {"₪", "ILS"},   {"₫", "VND"},   {"₴", "UAH"},   {"₦", "NGN"},   {"₱", "PHP"},   {"฿", "THB"},
     {"zł", "PLN"},  {"Kč", "CZK"},  {"￥", "¥"},    {"kr.", "kr"},  {"Rs.", "Rs"}});

std::string_view usual_spelling(std::string_view currency) {
  for (const auto& [synonym, usual] : currency_synonyms) {
    if (currency == synonym) return usual;
  }
  return currency;
}

bool is_decimal_digit(char c) { return c >= '0' && c <= '9'; }

bool take_currency(Amount& amount) {
  std::string_view& text = amount.magnitude;
  if (!amount.currency.empty()) return false;
  for (const std::string_view currency : currencies) {
    if (text.starts_with(currency)) {
      text.remove_prefix(currency.size());
    } else if (text.ends_with(currency)) {
      text.remove_suffix(currency.size());
    } else {
      continue;
    }
    amount.currency = usual_spelling(currency);
    return true;
  }
  return false;
}

bool take_sign(Amount& amount) {
  std::string_view& text = amount.magnitude;
  for (const std::string_view sign : {"+", "-", "\u2212", "\u2013"}) {
    if (!text.starts_with(sign)) continue;
    text.remove_prefix(sign.size());
    amount.negative = sign != "+";
    return true;
  }
  if (text.size() < 2) return false;
  if (text.starts_with('(') && text.ends_with(')')) {
    text.remove_prefix(1);
  } else if (!text.ends_with('-') || !is_decimal_digit(text[text.size() - 2])) {
    return false;  // The dash of "5,-" stands for no cents.
  }
  text.remove_suffix(1);
  return amount.negative = true;
}

constexpr std::string_view decimal_digits = "0123456789";

BigInt power_of_ten(std::size_t exponent) {
  constexpr std::size_t in_one_word = 18;
  std::uint64_t power = 1;
  for (std::size_t i = 0; i < std::min(exponent, in_one_word); ++i) power *= 10;
  return exponent > in_one_word ? power_of_ten(exponent - in_one_word) * power : BigInt(power);
}

template <typename Integer>
std::optional<Integer> whole_text_as(std::string_view text) {
  Integer value = 0;
  const char* end = text.data() + text.size();
  const std::from_chars_result result = std::from_chars(text.data(), end, value);
  if (result.ec != std::errc{} || result.ptr != end) return std::nullopt;
  return value;
}

/// The quick way, for an integer that is plainly written and plainly in range.
std::optional<Scalar> plain_integer(std::string_view text, const NumberRange& range) {
  const std::optional<std::int64_t> value = whole_text_as<std::int64_t>(text);
  if (!value || range.fraction || (*value < 0 && !range.is_signed())) return std::nullopt;
  const Scalar k = BigInt(*value).to_words();
  const bool outside = *value < 0 ? scalar::less(k, range.least) : scalar::less(range.greatest, k);
  return outside ? std::nullopt : std::optional(k);
}

/// The same for a `fixed` such as "-12.75", if its point, if any, cannot mark thousands.
std::optional<Number> plain_decimal(std::string_view text, const NumberRange& range,
                                    const Notation& notation) {
  constexpr std::size_t most_characters = 18;
  const bool negative = text.starts_with('-');
  text.remove_prefix(negative ? 1 : 0);
  const std::size_t point = std::min(text.find('.'), text.size());
  const std::size_t decimals = text.size() - std::min(point + 1, text.size());
  const char mark = notation.decimal_mark != 0 ? notation.decimal_mark : notation.presumed_mark;
  if (!range.fraction || *range.fraction > 62 || point == 0 || text.size() > most_characters ||
      (decimals == 3 && mark != '.')) {
    return std::nullopt;
  }
  std::uint64_t digits = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (i == point) continue;
    if (!is_decimal_digit(text[i])) return std::nullopt;
    digits = digits * 10 + (text[i] - '0');
  }
  const BigInt scaled = BigInt(digits) << *range.fraction;
  const BigInt unit = power_of_ten(decimals);
  const BigInt magnitude = scaled / unit;
  const Scalar k = (negative ? -magnitude : magnitude).to_words();
  const bool outside =
      scalar::less(scalar::sub(range.greatest, range.least), scalar::sub(k, range.least));
  return outside ? std::nullopt : std::optional(Number{k, magnitude * unit == scaled});
}

[[noreturn]] void reject_as_no_number() { throw Mismatch{"it is not a number"}; }

bool only_digits(std::string_view text) {
  return text.find_first_not_of(decimal_digits) == std::string_view::npos;
}

/// The digits of "1234567", of "1,234,567" with any one separator, or of India's "12,34,567".
std::optional<std::string> ungrouped(std::string_view text) {
  const std::size_t first = text.find_first_not_of(decimal_digits);
  if (first == std::string_view::npos) return std::string(text);
  if (first == 0 || first > 3) return std::nullopt;
  std::string digits(text.substr(0, first));
  text.remove_prefix(first);
  const bool indian = first <= 2 && text.size() >= 7 && text[0] == ',' && text[3] == ',';
  for (; indian && text.size() >= 7 && text[0] == ','; text.remove_prefix(3)) {
    digits += text.substr(1, 2);
  }
  if (indian && !text.starts_with(',')) return std::nullopt;
  for (const std::string_view mark :
       {",", ".", " ", "_", "'", "\u00a0", "\u2009", "\u202f", "\u2019"}) {
    if (!text.starts_with(mark)) continue;
    while (text.starts_with(mark) && text.size() >= mark.size() + 3) {
      digits += text.substr(mark.size(), 3);
      text.remove_prefix(mark.size() + 3);
    }
    break;
  }
  if (!text.empty() || !only_digits(digits)) return std::nullopt;
  return digits;
}

/// Where the last point or comma is, or the size if there is none or it is one of several alike.
std::size_t last_single_mark(std::string_view text) {
  const std::size_t last = text.find_last_of(".,");
  return last == std::string_view::npos || text.find(text[last]) != last ? text.size() : last;
}

bool may_mark_thousands(std::string_view text, std::size_t mark) {
  return mark >= 1 && mark <= 3 && text.size() == mark + 4 && text[0] != '0' &&
         only_digits(text.substr(0, mark)) && only_digits(text.substr(mark + 1));
}

/// Whether what follows the mark could be the decimals of such a number.
bool fits_as_decimals(std::string_view text, std::size_t mark, bool integer) {
  return text.find_first_not_of(integer ? "0" : decimal_digits, mark + 1) == text.npos;
}

/// Where the decimal point or comma is, or the size if there is none.
std::size_t decimal_mark(std::string_view text, bool integer, const Notation& notation) {
  const std::size_t last = last_single_mark(text);
  if (!may_mark_thousands(text, last)) return last;
  const char mark = text[last];
  if (mark == (notation.decimal_mark != 0 ? notation.decimal_mark : notation.presumed_mark)) {
    // People do not write 46 as "46,000", so a "42,00" beside it is more likely a slip.
    if (!integer || (notation.json && mark == '.')) return last;
  } else if (notation.decimal_mark != 0 && !(mark == '.' && notation.favours_point)) {
    return text.size();
  }
  throw Mismatch{
      fmt::format("it is ambiguous whether its '{}' marks thousands or decimals, and {} ({})", mark,
                  notation.has_both_marks ? "the file has both decimal points and decimal commas"
                                          : "the other rows do not settle it",
                  integer ? "write the integer without the mark"
                          : "leave out a thousands mark, or end the decimals with another 0")};
}

/// Removes the exponent from `text`.
std::optional<long> take_exponent(std::string_view& text) {
  const std::size_t at = text.find_first_of("eE");
  if (at == std::string_view::npos) return std::nullopt;
  std::string_view digits = text.substr(at + 1);
  if (digits.starts_with('+')) digits.remove_prefix(1);
  const std::optional<long> exponent = whole_text_as<long>(digits);
  constexpr auto most = static_cast<long>(limits::input_number_length);
  if (!exponent || at == 0 || *exponent > most || *exponent < -most) reject_as_no_number();
  text = text.substr(0, at);
  return exponent;
}

BigInt hexadecimal_value(std::string_view text) {
  std::string digits(text.substr(2));
  std::erase(digits, '_');
  const std::optional<BigInt> value = BigInt::parse(digits, 16);
  if (!value || digits.starts_with('-')) reject_as_no_number();
  return *value;
}

/// A fraction that need not be in lowest terms.
struct Magnitude {
  BigInt numerator;
  BigInt denominator = 1;
};

Magnitude parse_magnitude(std::string_view text, bool integer, const Notation& notation) {
  if (has_hexadecimal_prefix(text)) return {hexadecimal_value(text)};
  if (text.ends_with('%')) {
    throw Mismatch{"it is not a number, since 5% could mean 5 or 0.05 (leave out the sign)"};
  }
  const std::optional<long> written_exponent = take_exponent(text);
  if (written_exponent && integer && !notation.json) {
    throw Mismatch{"a spreadsheet rounds what it writes with an exponent (write every digit)"};
  }
  const std::size_t mark =
      written_exponent ? last_single_mark(text) : decimal_mark(text, integer, notation);
  const std::string_view decimals = text.substr(std::min(mark + 1, text.size()));
  std::optional<std::string> digits = ungrouped(text.substr(0, mark));
  if (!digits || !only_digits(decimals) || digits->append(decimals).empty()) reject_as_no_number();

  const long exponent = written_exponent.value_or(0) - static_cast<long>(decimals.size());
  const BigInt value = BigInt::parse(*digits).value();
  if (exponent < 0) return {value, power_of_ten(-exponent)};
  return {value * power_of_ten(exponent)};
}

}  // namespace

Amount split_amount(std::string_view text) {
  Amount amount{text, {}};
  for (bool has_sign = false;;) {
    text = amount.magnitude = trimmed(amount.magnitude);
    // 0xCAD is no amount of Canadian dollars.
    if (text.empty() || has_hexadecimal_prefix(text)) return amount;
    if (is_decimal_digit(text.front()) && is_decimal_digit(text.back())) return amount;
    if (!has_sign && take_sign(amount)) {
      has_sign = true;
    } else if (!take_currency(amount)) {
      return amount;
    }
  }
}

bool has_hexadecimal_prefix(std::string_view text) {
  return text.starts_with("0x") || text.starts_with("0X");
}

Number parse_number(std::string_view text, const NumberRange& range, const Notation& notation) {
  if (const std::optional<Scalar> plain = plain_integer(text, range)) return {*plain};
  if (const std::optional<Number> plain = plain_decimal(text, range, notation)) return *plain;
  text = trimmed(text);
  if (text.empty()) throw Mismatch{"it is empty"};
  if (text.size() > limits::input_number_length) throw Mismatch{"it is too long"};
  const BigInt least = BigInt::from_signed_words(range.least);
  const BigInt greatest = BigInt::from_unsigned_words(range.greatest);
  const Amount amount = split_amount(text);
  Notation known = notation;
  if (!range.fraction || !amount.currency.empty()) {
    known.presumed_mark = 0;
    known.favours_point = false;
  }
  const Magnitude magnitude = parse_magnitude(amount.magnitude, !range.fraction, known);

  const BigInt scaled = magnitude.numerator << range.fraction.value_or(0);
  const bool exact = scaled % magnitude.denominator == 0;
  if (!exact && !range.fraction) throw Mismatch{"it is a fraction"};
  BigInt k = scaled / magnitude.denominator;
  if (amount.negative) k = -k;
  if (k < least || k > greatest) throw Mismatch{"it is out of range"};
  return {k.to_words(), exact, amount.currency};
}

Value parse_hexadecimal_bits(std::string_view text, std::uint32_t count) {
  const BigInt value = hexadecimal_value(text);
  if (value.bit_width() > count) throw Mismatch{"it has too many bits"};
  Value bits(count);
  for (std::uint32_t i = 0; i < count; ++i) bits[i][0] = value.bit(i) ? 1 : 0;
  return bits;
}

std::optional<char> evident_decimal_mark(std::string_view text, const NumberRange& range) {
  if (text.size() > limits::input_number_length || text.find_first_of(".,") == text.npos) {
    return std::nullopt;
  }
  text = split_amount(text).magnitude;
  if (range.fraction) text = text.substr(0, text.find_first_of("eE"));
  const std::size_t mark = last_single_mark(text);
  if (may_mark_thousands(text, mark) || !ungrouped(text.substr(0, mark))) return std::nullopt;
  if (mark < text.size()) {
    return fits_as_decimals(text, mark, !range.fraction) ? std::optional(text[mark]) : std::nullopt;
  }
  const std::size_t thousands = text.find_first_of(".,");
  if (thousands == text.npos) return std::nullopt;
  return text[thousands] == ',' ? '.' : ',';
}

bool may_be_one_number(std::string_view text, bool integer) {
  text = split_amount(text).magnitude;
  const std::size_t mark = last_single_mark(text);
  return may_mark_thousands(text, mark) ||
         (ungrouped(text.substr(0, mark)) && fits_as_decimals(text, mark, integer));
}

std::string decimal_text(const Scalar& k, bool is_signed, std::uint32_t fraction) {
  if (fraction == 0 && k == Scalar{k[0]}) return std::to_string(k[0]);
  const BigInt value = is_signed ? BigInt::from_signed_words(k) : BigInt::from_unsigned_words(k);
  if (fraction == 0) return value.to_string();
  // 2^-F has exactly F decimals.
  std::string digits = ((value.abs() * power_of_ten(fraction)) >> fraction).to_string();
  if (digits.size() <= fraction) digits.insert(0, fraction + 1 - digits.size(), '0');
  digits.insert(digits.size() - fraction, 1, '.');
  digits.erase(std::max(digits.find_last_not_of('0') + 1, digits.find('.') + 2));
  return std::string(value < 0 ? 1 : 0, '-') + digits;
}

}  // namespace medc::rt
