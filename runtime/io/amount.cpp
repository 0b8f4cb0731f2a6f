#include "runtime/io/amount.hpp"

#include <array>
#include <utility>

#include "runtime/io/names.hpp"

namespace medc::rt {
namespace {

/// A list, since other letters beside a number may scale it, as in "5 MIO". A name comes before
/// those that it starts or ends with.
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

}  // namespace medc::rt
