#pragma once

// Between a protocol's C++ types and the runtime's `Value`. For each structure, generated code
// defines `visit_members(Codec&, T&)`, which hands every member in turn to the codec.

#include <utility>

#include <medc/generated/arrays.hpp>
#include <medc/typed.hpp>

namespace medc::generated {

class Codec {
 public:
  explicit Codec(Value* written) : written_(written) {}
  explicit Codec(const Scalar* unread) : unread_(unread) {}

  template <class T>
  void operator()(T& value) {
    if constexpr (AnyArray<T>) {
      for (auto& item : value) (*this)(item);
    } else if constexpr (std::is_enum_v<T>) {
      value = static_cast<T>(passed(static_cast<std::uint32_t>(value)));
    } else if constexpr (std::integral<T>) {
      value = passed(value);
    } else {
      visit_members(*this, value);
    }
  }
  template <class T, std::size_t Max>
  void operator()(List<T, Max>& list) {
    list.resize(passed(std::uint64_t{list.size()}));
    for (T& item : list) (*this)(item);
    Value padding;
    T zero{};
    Codec{&padding}(zero);
    const std::size_t leaves = (Max - list.size()) * padding.size();
    if (written_ == nullptr) {
      unread_ += leaves;
    } else {
      written_->resize(written_->size() + leaves);
    }
  }
  template <std::size_t Bits>
  void operator()(Integer<Bits>& value) {
    value = passed(value);
  }
  template <unsigned K, unsigned F>
  void operator()(Fixed<K, F>& value) {
    value = Fixed<K, F>::from_raw(passed(value.raw()));
  }
  template <std::uint64_t... Prime>
  void operator()(Residue<Prime...>& value) {
    // A residue may use the top bit, which is no sign.
    value = passed(value.least()) & ((Integer<320>(1) << 256) - 1);
  }

 private:
  /// Writes the number and gives it back, or gives the next one read.
  template <class T>
  T passed(const T& number) {
    if (written_ == nullptr) return static_cast<T>(Integer<256>::from_words(*unread_++));
    written_->push_back(Integer<256>(number).words());
    return number;
  }

  Value* written_ = nullptr;
  const Scalar* unread_ = nullptr;
};

template <class T>
Value encode(T value) {
  Value leaves;
  Codec codec(&leaves);
  codec(value);
  return leaves;
}

/// `leaves` is a value of the type.
template <class T>
T decode(const Value& leaves) {
  T value{};
  Codec codec(leaves.data());
  codec(value);
  return value;
}

template <class Kind, class T>
Message pack(Kind kind, T fields) {
  return {static_cast<std::uint32_t>(kind), generated::encode(std::move(fields))};
}

template <class T>
void notify(const std::function<void(const T&)>& callback, const Message& event) {
  if (callback) callback(decode<T>(event.fields));
}

inline Program as_group(Program program, const char* group) {
  program.group = group;
  return program;
}

template <class Output>
TypedResult<Output> typed(Result result) {
  TypedResult<Output> converted{std::nullopt, std::move(result.cheaters), result.unread_messages};
  if (result.output) converted.output = decode<Output>(*result.output);
  return converted;
}

}  // namespace medc::generated
